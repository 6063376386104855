# mbox to mbox, real mail, all-dirty mail and mail with attachments, against a copy, Angus Mail and GMime, each synced
need cc pkg-config
pkg-config --exists gmime-3.0 || { echo "cannot run: install libgmime-3.0-dev" >&2 && exit 69; }
read -ra gmime_flags < <(pkg-config --cflags --libs gmime-3.0)
cc -O2 -o "$work/gmime" "$bench/lib/gmime-peer.c" "${gmime_flags[@]}"
classes=$(class_path)
warm_up
out=$work/out.mbox

synced() {
  rm -rf "$out" "$out.mailmend"
  timed "$1" sh -c '"$@" && sync "$0"' "$out" "${@:2}"
}

race() {
  local source
  source=$(corpus "$1" "$(scaled "$2")")
  local megabytes=$(($(stat -c %s "$source") / 1000000))
  echo "-- $1, $megabytes MB"
  forget
  for _ in $(seq "$ROUNDS"); do
    synced copy dd "if=$source" "of=$out" bs=1M
    synced GMime "$work/gmime" "$source" "$out"
    synced "Angus Mail" "$java" -cp "$classes" dev.mailmend.bench.AngusPeer "$source" "$out"
    synced mailmend "$mailmend" run "mbox:$source" "mbox:$out"
  done
  report "$megabytes" MB
  ratio GMime mailmend "at least $3"
  ratio "Angus Mail" mailmend "at least $3"
  ratio mailmend copy "${4:-}"
}

race real 32 5
race dirty 8 5
race large 1000 2 "at most 1.5"
