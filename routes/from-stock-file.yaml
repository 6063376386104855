# Takes message files from a drop directory with camel-file, and stores them mended.
#
#   mailmend routes from-stock-file.yaml --set in=in --set dest=maildir:Maildir --stop-when-idle 5s
#
# camel-file moves a file to .camel/ once its message is durable. Give a file a name that starts
# with a dot until it is complete.
- route:
    id: from-stock-file
    from:
      uri: "file:{{in}}"
      parameters:
        autoCreate: false
        startingDirectoryMustExist: true
        initialDelay: 0
        moveFailed: .failed
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend-{{dest}}"
