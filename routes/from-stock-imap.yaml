# Collects unread mail from an inbox with camel-mail's own consumer, and stores it mended.
#
#   MAILMEND_SOURCE_PASSWORD=... mailmend routes from-stock-imap.yaml --stop-when-idle 10s \
#       --set server=imaps://mail.example.org --set user=ann --set dest=maildir:Maildir
#
# camel-mail marks mail as read, and expunges what was marked deleted. For an archive, use mailmend-imap.
- route:
    id: from-stock-imap
    from:
      uri: "{{server}}"
      parameters:
        username: "RAW({{user}})"
        # Camel looks for a name in the environment too.
        password: "RAW({{MAILMEND_SOURCE_PASSWORD}})"
        initialDelay: 0
        # Otherwise camel-mail loads and parses each whole message.
        mapMailMessage: false
        # Otherwise a failed login would only be logged.
        bridgeErrorHandler: true
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend-{{dest}}"
