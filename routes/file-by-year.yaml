# Files mail by the year of its arrival, in UTC: Sent of 2009 goes to Archive/2009/Sent.
#
#   mailmend routes file-by-year.yaml --set source=mbox:old.mbox --set dest=maildir:Maildir
#
# Mail whose store knows no arrival stays in its folder. An mbox as dest must be a directory.
- route:
    id: file-by-year
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:normalise"
        - filter:
            simple: "${exchangeProperty.mailmend.arrival} != null"
            steps:
              # The date function cannot take a name with a dot.
              - setVariable:
                  name: arrival
                  exchangeProperty: mailmend.arrival
              - setProperty:
                  name: mailmend.folder
                  simple: "Archive/${date-with-timezone:variable.arrival:UTC:yyyy}/${exchangeProperty.mailmend.folder}"
        - to: "mailmend-{{dest}}"
