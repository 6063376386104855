# Takes a tag such as [EXT] out of every Subject, however it is encoded. `mailmend restore` undoes it.
#
#   mailmend routes strip-subject-tag.yaml --set source=mbox:old.mbox --set dest=maildir:Maildir \
#       --set 'tag=[EXT]'
- route:
    id: strip-subject-tag
    from:
      uri: "mailmend-{{source}}"
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend:fields?name=Subject&through=direct:strip-tag"
        - to: "mailmend-{{dest}}"

# The body here is the decoded text of one Subject.
- route:
    id: strip-tag
    from:
      uri: "direct:strip-tag"
      steps:
        - setVariable:
            name: tag
            constant: '\Q{{tag}}\E\s*'
        - setBody:
            simple: "${body.replaceAll(${variable.tag}, '')}"
