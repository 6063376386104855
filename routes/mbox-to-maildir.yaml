# Mends an mbox, or a tree of them, into a Maildir. The same job as `mailmend run`, ledger included.
#
#   mailmend routes mbox-to-maildir.yaml --set mbox=old.mbox --set maildir=Maildir
- route:
    id: mbox-to-maildir
    from:
      uri: "mailmend-mbox:{{mbox}}"
      steps:
        - to: "mailmend:normalise?profile={{?profile}}"
        - to: "mailmend-maildir:{{maildir}}"
