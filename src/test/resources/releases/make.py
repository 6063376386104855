#!/usr/bin/env python3
"""Makes the golden files of the upgrade tests: make.py PATH/TO/RELEASE/bin/mailmend NAME.zip

Run it as root, with Dovecot installed. The zip has a directory for each job, which holds
`source`, `dest` and `state` as the release left them. An IMAP account is its Dovecot Maildir.
Finished jobs ran with --profile utf8, so that only their change record explains their copies.
Killed jobs ran with the default profile, and got SIGKILL when a message had arrived that the
ledger did not know yet.

Three things are edited afterwards. In the ledger's job names, the directory becomes @DIR@ and the
ports @IMAP@ and @SMTP@, which also merges SQLite's log into the ledger. The host's name in
Dovecot's file names becomes "host". Dovecot's indexes are dropped.
"""
import os
import re
import shutil
import socket
import socketserver
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from contextlib import closing
from pathlib import Path

FINISHED = """mbox-mbox mbox-maildir maildir-eml maildir-maildir eml-mbox eml-eml
    imap-maildir mbox-imap imap-imap mbox-smtp maildir-smtp""".split()
KILLED = "mbox-maildir maildir-mbox mbox-eml mbox-imap mbox-smtp".split()
FOLDERS = {"INBOX": [1, 2, 2, 3, 4, 5], "Work": [6, 7]}
SUBJECTS = ["=?iso-8859-1?Q?Gr=FC=DFe?=", "Plain", "Viele Gr\xfc\xdfe aus K\xf6ln"]
ARRIVAL = 1236075300
DOVECOT = """
base_dir = {0}/run
state_dir = {0}/lib
log_path = {0}/log
listen = 127.0.0.1
protocols = imap
ssl = no
mail_location = maildir:{0}/job/%u
passdb {{
  driver = static
  args = password=secret
}}
userdb {{
  driver = static
  args = uid=nobody gid=nogroup home={0}/job
}}
service imap-login {{
  inet_listener imap {{
    port = {1}
  }}
  inet_listener imaps {{
    port = 0
  }}
}}
"""


def letter(number):
    return (f"From: a@example.org\nTo: b@example.org\nSubject: {SUBJECTS[number % 3]}\n"
            f"\nletter {number}\nFrom here on it is text.\n").encode("latin-1")


def write_source(kind, top):
    top.mkdir()
    for folder, numbers in FOLDERS.items():
        for place, number in enumerate(numbers):
            if kind == "mbox":
                with open(top / folder, "ab") as mbox:
                    mbox.write(b"From a@example.org Tue Mar  3 10:15:00 2009\n"
                               + (b"Status: RO\n" if number % 2 else b"")
                               + letter(number).replace(b"\nFrom ", b"\n>From ") + b"\n")
                continue
            if kind == "eml":
                file = top / ("" if folder == "INBOX" else folder) / f"{place}.eml"
            else:
                home = top / ("" if folder == "INBOX" else "." + folder)
                for part in "cur", "new", "tmp":
                    (home / part).mkdir(parents=True, exist_ok=True)
                file = home / "cur" / f"{ARRIVAL + place}.{folder}:2,{'S' * (number % 2)}"
            file.parent.mkdir(exist_ok=True)
            file.write_bytes(letter(number))
            os.utime(file, (ARRIVAL, ARRIVAL))


class Smtp(socketserver.StreamRequestHandler):
    """Keeps each message as a file, and can kill the sender before it answers for the fourth."""
    victim = None

    def handle(self):
        self.wfile.write(b"220 ready\r\n")
        for command in self.rfile:
            if command.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(self.rfile.readline, b".\r\n"))
                count = len(list((job / "dest").iterdir())) + 1
                (job / "dest" / f"{count}.eml").write_bytes(text)
                if Smtp.victim and count == 4:
                    Smtp.victim.kill()
                    Smtp.victim.wait()
                    return
            self.wfile.write(b"250 ok\r\n")


def arrived():
    count = 0
    for directory, _, names in os.walk(job / "dest"):
        for name in names:
            if not directory.endswith(("/tmp", ".mailmend")) and not name.startswith("."):
                try:
                    count += Path(directory, name).read_bytes().count(b"\nletter ")
                except FileNotFoundError:
                    pass
    return count


def run(name, killed):
    """Returns whether the job has ended in the state that was wanted."""
    shutil.rmtree(job, ignore_errors=True)
    job.mkdir()
    source, dest = name.split("-")
    write_source(source, job / "source")
    subprocess.run(["chown", "-R", "nobody:nogroup", job], check=True)
    command = [launcher, "run", location(source, "source"), location(dest, "dest"),
               "--state", job / "state", "--connections", "1"]
    if dest == "smtp":
        (job / "dest").mkdir()
        command += ["--rcpt", "b@example.org"]
    else:
        command += ["--messages-per-second", "2"] if killed else ["--profile", "utf8"]
    secrets = {"MAILMEND_SOURCE_PASSWORD": "secret", "MAILMEND_DEST_PASSWORD": "secret"}
    process = subprocess.Popen(command, env=os.environ | secrets, stdout=subprocess.DEVNULL)
    Smtp.victim = process if killed else None
    if killed and dest != "smtp":
        while process.poll() is None and arrived() < 5:
            time.sleep(0.0002)
        process.kill()
    status = process.wait()
    time.sleep(0.5 if "imap" in name else 0)
    with closing(sqlite3.connect(job / "state/ledger.db", isolation_level=None)) as ledger:
        rows = ledger.execute("SELECT count(*) FROM messages").fetchone()[0]
        for real, mark in (job, "@DIR@"), (f" {imap_port}/", " @IMAP@/"), (f" {smtp_port}/", " @SMTP@/"):
            ledger.execute("UPDATE targets SET job = replace(job, ?, ?)", (str(real), mark))
        ledger.execute("VACUUM")
    print(name, "status", status, "arrived", arrived(), "in the ledger", rows, flush=True)
    if not killed and (status, rows) != (0, 8):
        sys.exit(f"{name} failed")
    return not killed or 0 < rows < arrived() < 8


def location(kind, side):
    return {"imap": f"imap://{side}@127.0.0.1:{imap_port}",
            "smtp": f"smtp://127.0.0.1:{smtp_port}"}.get(kind, f"{kind}:{job / side}")


def pack(archive, name):
    def neutral(text):
        return re.sub(rb"(M\d+P\d+\.)" + re.escape(socket.gethostname().encode()), rb"\1host", text)

    for path in sorted(job.rglob("*")):
        # An mbox's journal and lock name the file and the process, and have tests of their own.
        if re.search(r"^dovecot.*\.(index|log)|\.lock$|journal", path.name):
            continue
        entry = zipfile.ZipInfo(f"{name}/{neutral(bytes(path.relative_to(job))).decode()}"
                                + "/" * path.is_dir(), time.gmtime(path.stat().st_mtime)[:6])
        data = b"" if path.is_dir() else path.read_bytes()
        assert bytes(work) not in data, path
        archive.writestr(entry, neutral(data) if path.name == "dovecot-uidlist" else data,
                         zipfile.ZIP_DEFLATED)


launcher, output = sys.argv[1:]
with tempfile.TemporaryDirectory() as directory, zipfile.ZipFile(output, "w") as archive:
    work = Path(directory).resolve()
    work.chmod(0o755)
    job = work / "job"
    with socket.create_server(("127.0.0.1", 0)) as free:
        imap_port = free.getsockname()[1]
    (work / "dovecot.conf").write_text(DOVECOT.format(work, imap_port))
    smtp = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Smtp)
    smtp_port = smtp.server_address[1]
    threading.Thread(target=smtp.serve_forever, daemon=True).start()
    dovecot = subprocess.Popen(["/usr/sbin/dovecot", "-F", "-c", work / "dovecot.conf"])
    try:
        for name, killed in [(name, False) for name in FINISHED] + [(name, True) for name in KILLED]:
            if not any(run(name, killed) for _ in range(20)):
                sys.exit(f"no kill of {name} came at the right moment")
            pack(archive, "killed-" * killed + name)
    finally:
        dovecot.terminate()
        dovecot.wait()
