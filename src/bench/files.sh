# 60,000 small files, eml to Maildir, against cp -r and sync
count=$(scaled 60000)
eml=$(corpus eml)
python3 -B "$bench/lib/corpus.py" files "$eml" "$count" "$work/in"
warm_up

# Each round writes to a new place: ext4 is slow to reuse the inodes of files just deleted.
for round in $(seq "$ROUNDS"); do
  sync
  timed "cp -r, sync" sh -c 'cp -r "$0" "$1" && sync' "$work/in" "$work/copy$round"
  timed mailmend "$mailmend" run "eml:$work/in" "maildir:$work/Maildir$round"
done
report "$count" files
ratio mailmend "cp -r, sync" "at most 1.8"
