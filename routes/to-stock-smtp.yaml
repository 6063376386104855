# Mends mail into a store, and sends a notice of each changed message with camel-mail's own producer.
#
#   mailmend routes to-stock-smtp.yaml --set source=mbox:old.mbox --set dest=maildir:Maildir \
#       --set server=smtp://localhost:25 --set rcpt=ann@example.org --set from=postmaster@example.org
#
# camel-mail rewrites what it sends. To send the mail itself, use mailmend-smtp.
- route:
    id: to-stock-smtp
    from:
      uri: "mailmend-{{source}}"
      steps:
        # Beside an endpoint that sends, signed fields would be kept; but only the notice goes there.
        - to: "mailmend:normalise?signed=repair"
        - to: "mailmend-{{dest}}"
        - filter:
            simple: "${exchangeProperty.mailmend.changed}"
            steps:
              - to: "mailmend:fields?read=Subject"
              - setBody:
                  simple: "${exchangeProperty.mailmend.folder} ${exchangeProperty.mailmend.id}: ${exchangeProperty.mailmend.text}"
              - to:
                  uri: "{{server}}"
                  parameters:
                    to: "RAW({{rcpt}})"
                    from: "RAW({{from}})"
                    subject: "A message was mended"
                    contentType: "text/plain;charset=UTF-8"
