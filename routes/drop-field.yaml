# Removes fields by name; * and ? are wildcards. `mailmend restore` puts them back.
#
#   mailmend routes drop-field.yaml --set source=mbox:old.mbox --set dest=maildir:Maildir \
#       --set 'fields=X-Spam-*,X-Originating-IP'
- route:
    id: drop-field
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:fields?remove={{fields}}"
        - to: "mailmend:normalise"
        - to: "mailmend-{{dest}}"
