# the SpamAssassin corpus from one Dovecot account to another, against mbsync
need mbsync /usr/sbin/dovecot
classes=$(class_path)
eml=$(corpus eml)
warm_up
export MAILMEND_SOURCE_PASSWORD=secret MAILMEND_DEST_PASSWORD=secret

coproc server { exec "$java" -cp "$classes" dev.mailmend.bench.DovecotServer "$eml" "$SCALE"; }
at_exit "exec ${server[1]}>&-; wait $server_PID"
read -r port count <&"${server[0]}"

# with_mbsync LABEL FROM TO
with_mbsync() {
  local user
  for user in "$2" "$3"; do
    printf 'IMAPStore %s\nHost 127.0.0.1\nPort %s\nUser %s\nPass secret\nSSLType None\nAuthMechs PLAIN\n\n' \
      "$user" "$port" "$user"
  done >"$work/mbsyncrc"
  printf 'Channel all\nFar :%s:\nNear :%s:\nPatterns *\nCreate Near\nSync Pull\nCopyArrivalDate yes\nSyncState %s/\n' \
    "$2" "$3" "$work/$3" >>"$work/mbsyncrc"
  timed "$1" mbsync -q -c "$work/mbsyncrc" all
}

# with_mailmend LABEL FROM TO
with_mailmend() {
  timed "$1" "$mailmend" run "imap://$2@127.0.0.1:$port" "imap://$3@127.0.0.1:$port" --state "$work/$3"
}

for account in inbox folders; do
  echo "-- $count messages in the account \"$account\""
  # The first reader pays for Dovecot's index.
  with_mailmend first "$account" "$account-first"
  forget
  for round in $(seq "$ROUNDS"); do
    for tool in mbsync mailmend; do
      sync
      "with_$tool" "$tool" "$account" "$account-$tool-$round"
      echo "$account-$tool-$round" >&"${server[1]}"
      read -r arrived <&"${server[0]}"
      ((arrived == count)) || { echo "$tool copied $arrived messages of $count" >&2 && exit 1; }
    done
  done
  report "$count" messages
  ratio mbsync mailmend "at least 2.5"
done
