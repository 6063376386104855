# Writes each message, mended, as a file with camel-file, for a program that takes files.
#
#   mailmend routes to-stock-file.yaml --set source=mbox:old.mbox --set out=out
#
# camel-file has no ledger, so a file is named by its content: a rerun adds nothing, and twins share
# a file. It syncs nothing and keeps no flags. For an archive, use mailmend-eml.
- route:
    id: to-stock-file
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:normalise"
        - setHeader:
            name: CamelFileName
            simple: "${hash(${body},SHA-256)}.eml"
        - to:
            uri: "file:{{out}}"
            parameters:
              tempPrefix: "."
              fileExist: Ignore
