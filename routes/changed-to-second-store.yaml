# Mends all mail into one store, and copies what was changed into a second, for a person to look at.
#
#   mailmend routes changed-to-second-store.yaml --set source=mbox:old.mbox \
#       --set dest=maildir:Maildir --set changed=maildir:Changed
#
# Each store has its own ledger and change record.
- route:
    id: changed-to-second-store
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend-{{dest}}"
        - filter:
            simple: "${exchangeProperty.mailmend.changed}"
            steps:
              - to: "mailmend-{{changed}}"
