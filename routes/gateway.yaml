# Takes mail over SMTP, mends it and hands it on. The same route as `mailmend gateway`.
#
#   mailmend routes gateway.yaml --set listen=127.0.0.1:10025 --set next=smtp://127.0.0.1:10026
#
# next may also be lmtp://HOST:PORT, lmtp+unix:PATH or maildir:DIR.
- route:
    id: gateway
    from:
      uri: "mailmend-gateway:{{listen}}"
      parameters:
        maxSize: "{{maxSize:150M}}"
      steps:
        - to: "mailmend:normalise"
        - to: "mailmend-{{next}}"
