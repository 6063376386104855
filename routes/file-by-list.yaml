# Files list mail by its List-Id: <dev.example.org> goes to Lists/dev-example-org.
#
#   mailmend routes file-by-list.yaml --set source=mbox:old.mbox --set dest=maildir:Maildir
#
# Other mail stays in its folder. An mbox as dest must be a directory.
- route:
    id: file-by-list
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend:fields?read=List-Id"
        - filter:
            simple: "${exchangeProperty.mailmend.text} != null"
            steps:
              # The sender chose this text, so only the letters and digits of the id become the name.
              - setVariable:
                  name: list
                  simple: "${exchangeProperty[mailmend.text].replaceAll('^.*<|>[^<]*$', '')}"
              - setVariable:
                  name: list
                  simple: "${variable.list.replaceAll('[^A-Za-z0-9]+', '-').toLowerCase()}"
              - filter:
                  simple: "${variable.list} regex '[a-z0-9][a-z0-9-]*' && ${variable.list.length()} <= 100"
                  steps:
                    - setProperty:
                        name: mailmend.folder
                        simple: "Lists/${variable.list}"
        - to: "mailmend-{{dest}}"
