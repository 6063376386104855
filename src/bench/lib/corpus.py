"""Makes the inputs of the benchmarks.

corpus.py unpack TARBALL DIR    the SpamAssassin corpus, one file a message
corpus.py real DIR COPIES       those messages as an mbox, on standard output
corpus.py dirty DIR COPIES      the same, with a Subject and a From in a legacy charset in each
corpus.py large DIR MEGABYTES   an mbox of that size, of made-up messages with attachments
corpus.py files DIR COUNT OUT   a tree of that many of them
corpus.py tiny COUNT            an mbox of that many short messages
corpus.py huge MEGABYTES        one multipart message of that size
"""
import base64
import itertools
import random
import re
import sys
import tarfile
from pathlib import Path

FROM_LINE = b"From bench@example.org Mon Sep  2 09:00:00 2002\n"
LEGACY = [
    ("iso-8859-1", "Réunion déplacée à jeudi après-midi", "Hélène Lefèvre"),
    ("koi8-r", "Счёт за услуги связи в сентябре", "Павел Орлов"),
    ("iso-2022-jp", "新しい見積書をお送りします", "佐藤 健一"),
    ("gb2312", "请查收本月的销售报告", "李建国"),
    ("windows-1250", "Zamówienie zostało już wysłane", "Łucja Wiśniewska"),
]
out = sys.stdout.buffer


def unpack(tarball, folder):
    Path(folder).mkdir()
    with tarfile.open(tarball) as archive:
        for member in archive:
            if found := re.fullmatch(r"package/data/([\w-]+)/(\d+)\.\w+\.txt", member.name):
                Path(folder, f"{found[1]}-{found[2]}.eml").write_bytes(archive.extractfile(member).read())


def messages(folder):
    return [re.sub(rb"\AFrom .*\n", b"", path.read_bytes()) for path in sorted(Path(folder).iterdir())]


def framed(message):
    return FROM_LINE + re.sub(rb"(?m)^(?=>*From )", b">", message).removesuffix(b"\n") + b"\n\n"


def real(folder, copies):
    out.writelines([b"".join(map(framed, messages(folder)))] * int(copies))


def dirty(folder, copies):
    for number, message in enumerate(messages(folder) * int(copies)):
        charset, subject, name = LEGACY[number % len(LEGACY)]
        subject, name = (f"=?{charset}?B?{base64.b64encode(text.encode(charset)).decode()}?="
                         for text in (f"{subject} {number}", name))
        header, _, body = message.partition(b"\n\n")
        rest = [field for field in re.split(rb"\n(?![ \t])", header) if not re.match(rb"(?i)from:|subject:", field)]
        added = f"From: {name} <user{number}@example.org>\nSubject: {subject}\n".encode()
        out.write(framed(b"\n".join([*rest, added, body])))


def large(_, megabytes):
    """The sizes of attachments are log-normal around 30 KB, yet most bytes are in messages of over 1 MiB."""
    chance, left = random.Random(1), int(megabytes) * 1_000_000
    for number in itertools.count():
        subject = b"=?iso-8859-1?Q?Pi=E8ce_jointe?=" if number % 7 == 0 else b"Attachment"
        data = chance.randbytes(min(int(chance.lognormvariate(10.3, 1.9)), 15_000_000))
        left -= out.write(b"".join([
            FROM_LINE, b"From: a@example.org\nSubject: %s %d\nMIME-Version: 1.0\n" % (subject, number),
            b"Content-Type: multipart/mixed; boundary=b\n\n--b\n\nText.\n--b\n",
            b"Content-Type: application/zip\nContent-Transfer-Encoding: base64\n\n",
            base64.encodebytes(data), b"--b--\n\n"]))
        if left <= 0:
            return


def files(folder, count, tree):
    for number, message in zip(range(int(count)), itertools.cycle(messages(folder))):
        path = Path(tree, f"{number // 10_000}", f"{number}.eml")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(message)


def tiny(count):
    for number in range(int(count)):
        subject = b"caf\xe9" if number % 100 == 0 else b"note"
        out.write(b"%sFrom: a@example.org\nSubject: %s %d\n\nText.\n\n" % (FROM_LINE, subject, number))


def huge(megabytes):
    out.write(b"Subject: caf\xe9\nContent-Type: multipart/mixed; boundary=b\n\n--b\n"
              b"Content-Type: application/zip; name=caf\xe9.zip\nContent-Transfer-Encoding: base64\n\n")
    megabyte = base64.encodebytes(bytes(range(256)) * 2892)
    out.writelines(itertools.repeat(megabyte, int(megabytes)))
    out.write(b"--b--\n")


if __name__ == "__main__":
    {job.__name__: job for job in (unpack, real, dirty, large, files, tiny, huge)}[sys.argv[1]](*sys.argv[2:])
