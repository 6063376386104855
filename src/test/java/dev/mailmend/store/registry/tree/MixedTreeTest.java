package dev.mailmend.store.registry.tree;

import static dev.mailmend.cli.Cli.mailmend;
import static dev.mailmend.store.registry.tree.SampleTrees.INDEX;
import static dev.mailmend.store.registry.tree.SampleTrees.SEPARATOR;
import static dev.mailmend.store.registry.tree.SampleTrees.emlx;
import static dev.mailmend.store.registry.tree.SampleTrees.failures;
import static dev.mailmend.store.registry.tree.SampleTrees.files;
import static dev.mailmend.store.registry.tree.SampleTrees.letter;
import static dev.mailmend.store.registry.tree.SampleTrees.mbox;
import static dev.mailmend.store.registry.tree.SampleTrees.places;
import static dev.mailmend.store.registry.tree.SampleTrees.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Folder;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.LocalStores;
import dev.mailmend.store.registry.Locations;
import dev.mailmend.store.registry.tree.SampleTrees.Packing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class MixedTreeTest {
  private static final String OLE = "\u00D0\u00CF\u0011\u00E0" + "\0".repeat(70_000);
  private static final String DIRTY =
      letter("dirty").replace("Subject: dirty", "Subject: =?iso-8859-1?Q?caf=E9?=");

  @TempDir Path dir;

  static Stream<Arguments> layouts() throws IOException {
    return Stream.of(
        arguments(
            "all kinds",
            files(
                "2014.mbox",
                mbox("a", "b"),
                "Server/cur/1.M1.host:2,S",
                letter("c"),
                "Server/.Sent/new/1425376800.M2.host",
                letter("d"),
                "Saved/e.eml",
                letter("e")),
            "a in 2014, b in 2014, c in Server \\Seen, d in Server/Sent, e in Saved"),
        arguments(
            "mboxes among eml files",
            files(
                "a.eml",
                letter("a"),
                "b.eml",
                SEPARATOR + letter("b"),
                "saved.eml",
                mbox("c", "d"),
                "export.txt",
                mbox("e", "f"),
                "g.eml.gz",
                Stores.gzip(letter("g"))),
            "a in INBOX, b in INBOX, c in saved.eml, d in saved.eml, e in export.txt, f in export.txt, g in INBOX"),
        arguments(
            "a quoted From line makes no mbox",
            files("1.eml", SEPARATOR + letter("a") + "\nFrom here on, all is text.\n"),
            "a in INBOX"),
        arguments(
            "Thunderbird's mboxes",
            files(
                "Inbox",
                mbox("a"),
                "Inbox.msf",
                INDEX,
                "Inbox.sbd/2014",
                mbox("b"),
                "Inbox.sbd/2014.msf",
                INDEX,
                "Inbox.mozmsgs/a.wdseml",
                letter("a"),
                "._Inbox",
                "\0\5\26\7",
                "._Inbox.msf",
                "\0\5\26\7"),
            "a in Inbox, b in Inbox/2014"),
        arguments(
            "Thunderbird's files",
            files(
                "Inbox/cur/1.eml",
                letter("a"),
                "Inbox/tmp/",
                "",
                "Inbox.msf",
                INDEX,
                "Inbox.sbd/Bills/cur/1425376800000",
                SEPARATOR + letter("b")),
            "a in Inbox, b in Inbox/Bills"),
        arguments(
            "Thunderbird's hashed names",
            files(
                "In20cd150b",
                mbox("a"),
                "In20cd150b.msf",
                INDEX + "<(80=1)(81=In/Out)>[1:^9F(^B0^81)]",
                "In20cd150b.sbd/cb841d00/cur/1.eml",
                letter("b"),
                "In20cd150b.sbd/cb841d00.msf",
                INDEX + "<(82\n  =#1 B$C3$BC\\\r\nro (a=\\$5\\))>",
                "20141231",
                mbox("c"),
                "20141231.msf",
                INDEX + "<(80=Subject)>"),
            "a in In/Out, b in In/Out/#1 Büro (a=$5), c in 20141231"),
        arguments(
            "readpst -r",
            files("Outlook/Projects/mbox", mbox("a"), "Outlook/Projects/Bridge/mbox", mbox("b")),
            "a in Outlook/Projects, b in Outlook/Projects/Bridge"),
        arguments(
            "readpst -k",
            files(
                ".Work.directory/Work.mbox", mbox("a"),
                ".Work.directory/.Old.directory/Old.mbox", mbox("b")),
            "a in Work, b in Work/Old"),
        arguments(
            "KMail",
            files(
                "Work.mbox",
                mbox("a"),
                ".Work.directory/Old.mbox",
                mbox("b"),
                ".Work.directory/New/cur/1:2,",
                letter("c")),
            "a in Work, b in Work/Old, c in Work/New"),
        arguments(
            "a file called mbox among others",
            files("mail/mbox", mbox("a"), "mail/sent", mbox("b")),
            "a in mail/mbox, b in mail/sent"),
        arguments(
            "Evolution",
            files(
                "..maildir++",
                "",
                "cur/1:2,",
                letter("a"),
                "..Lists/cur/2:2,",
                letter("b"),
                ".example_2Eorg.To_5Fdo/cur/3:2,",
                letter("c")),
            "a in INBOX, b in Inbox/Lists, c in example.org/To_do"),
        arguments(
            "the first Evolution",
            files("Inbox/mbox", mbox("a"), "Inbox/subfolders/Bills/mbox", mbox("b")),
            "a in Inbox, b in Inbox/Bills"),
        arguments(
            "Dovecot's mboxes",
            files("Entw&APw-rfe", mbox("a"), ".imap/Entw&APw-rfe/dovecot.index", "\7\3"),
            "a in Entwürfe"),
        arguments(
            "MH",
            files(
                "inbox/.mh_sequences",
                "cur: 2\nunseen: 3-4\nflagged: 1\n 4\nreplied: 2\n",
                "inbox/1",
                letter("a"),
                "inbox/2",
                SEPARATOR + letter("b"),
                "inbox/3",
                letter("c"),
                "inbox/4",
                letter("d"),
                "inbox/,5",
                letter("e")),
            "a in inbox \\Flagged \\Seen, b in inbox \\Answered \\Seen, c in inbox, d in inbox \\Flagged, e in inbox \\Deleted"),
        arguments(
            "Apple Mail",
            files(
                "In.mbox/U/Data/Messages/1.emlx",
                emlx(letter("a")),
                "In.mbox/U/Data/Attachments/1/2/x.eml",
                letter("x"),
                "In.mbox/Old.mbox/mbox",
                mbox("b")),
            "a in In \\Seen, b in In/Old"),
        arguments(
            "mail beside and inside a Maildir's own directories",
            files(
                "cur/1:2,",
                letter("a"),
                "new/",
                "",
                "tmp/2",
                letter("x"),
                "dovecot-keywords",
                "0 Work\n",
                "cur/3:2,a",
                letter("b"),
                ".old.mbox",
                mbox("c"),
                "cur/ab/4",
                letter("d")),
            "a in INBOX, b in INBOX Work, c in .old, d in cur/ab"),
        arguments(
            "directories that only have a Maildir's names",
            files("cur/a.mbox", mbox("a", "b"), "new/c.mbox", mbox("c"), "tmp/d.eml", letter("d")),
            "a in cur/a, b in cur/a, c in new/c, d in tmp"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("layouts")
  void readsEachFileAsWhatItIs(String layout, Map<String, String> files, String expected)
      throws IOException {
    for (Packing packing : List.of(Packing.DIRECTORY, Packing.ZIP, Packing.TGZ)) {
      Stores.Seen seen = read(packing.write(dir, files));
      assertThat(places(seen)).as(packing.name()).isEqualTo(expected);
      assertThat(failures(seen)).isEmpty();
    }
  }

  /** The release gave these folders, but for those of mail that it skipped. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "readpst -r | a in Outlook/Projects/mbox, b in Outlook/Projects/Bridge/mbox",
        "Thunderbird's files | a in Inbox/cur, b in Inbox.sbd/Bills/cur",
        "Evolution | a in INBOX, b in /Lists, c in example_2Eorg/To_5Fdo",
        "mboxes among eml files | a in INBOX, b in INBOX, c in INBOX, e in INBOX, g in INBOX"
      })
  void readsAsTheFirstReleaseDidForAJobThatItBegan(String layout, String expected)
      throws IOException {
    @SuppressWarnings("unchecked")
    var files =
        (Map<String, String>)
            layouts()
                .map(Arguments::get)
                .filter(row -> row[0].equals(layout))
                .findFirst()
                .orElseThrow()[1];
    var top = (Location.Local) Locations.source(Packing.DIRECTORY.write(dir, files).toString());
    try (Source source =
        LocalStores.source(top, OptionValues.NONE, new ReadingRules(false, () -> true))) {
      assertThat(places(Stores.read(source))).isEqualTo(expected);
    }
  }

  @Test
  void anEmptyFileIsAFolderUnlessItIsAProgramsOwn() throws IOException {
    Map<String, String> files = files("Inbox", mbox("a"), "Trash", "", "lists.debian", "");
    Stream.of(
            "Trash.msf",
            "dovecot.index.log",
            ".subscriptions",
            "filterlog.html",
            "Inbox.cmeta",
            "Inbox.lock",
            "parent.lock")
        .forEach(name -> files.put(name, ""));
    try (Source source = SampleTrees.open(Packing.DIRECTORY.write(dir, files))) {
      assertThat(source.folders())
          .extracting(Folder::name)
          .containsExactly("Inbox", "Trash", "lists.debian");
    }
  }

  static Stream<Arguments> unreadMail() throws IOException {
    return Stream.of(
        arguments("backup.dat", "!BDN....", "readpst"),
        arguments("zeroed.PST", "\0\0\0\0\0", "readpst"),
        arguments("outlook.pst.gz", Stores.gzip("!BDN...."), "readpst"),
        arguments(
            "offer", OLE + new String("__substg1.0_".getBytes(UTF_16LE), ISO_8859_1), "msgconvert"),
        arguments("Inbox.bak", "\u00CF\u00AD\u0012\u00FE", "undbx"),
        arguments("export.olm", Packing.ZIP.pack(files("a.xml", "")), "Outlook for Mac"),
        arguments(
            "export.zip",
            Packing.ZIP.pack(files("Local/com.microsoft.__Messages/m.xml", "")),
            "Outlook for Mac"),
        arguments("old", "7z\u00BC\u00AF'\u001C", "unpack it"),
        arguments("old.1", "Rar!\u001A\7", "unpack it"),
        arguments("old.tar.xz", "\u00FD7zXZ\0", "unpack it"),
        arguments("mmdf", "\1\1\1\1\n" + letter("x"), "MMDF"),
        arguments("7.emlx", "\0\0\0\0", "rebuild"),
        arguments("8.emlx", "", "rebuild"),
        arguments("download.zip", "", "another copy"),
        arguments("Sent.mbox", "junk\n", "repair"),
        arguments("holed.eml", "\0\0\0\0\n\n" + letter("x"), "repair"),
        arguments(
            "wide.eml",
            new String(("\uFEFF" + letter("x")).getBytes(UTF_16LE), ISO_8859_1) + "x",
            "UTF-16"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("unreadMail")
  void namesMailThatItCannotReadAndSaysWhatToDo(String name, String content, String advice)
      throws IOException {
    Map<String, String> files =
        files(
            "a.mbox",
            mbox("a"),
            name,
            content,
            "letter.doc",
            OLE,
            "._x.pst",
            "\0\5\26\7",
            "text.docx",
            Packing.ZIP.pack(files("a.xml", "<a/>")));
    for (Packing packing : List.of(Packing.DIRECTORY, Packing.ZIP)) {
      Stores.Seen seen = read(packing.write(dir, files));
      assertThat(places(seen)).isEqualTo("a in a");
      assertThat(failures(seen)).singleElement().asString().contains(name, advice);
    }
  }

  @Test
  void namesAnAttachmentThatReadpstLeftApart() throws IOException {
    String stripped = "Content-Type: multipart/mixed; boundary=boundary-LibPST-iamunique-1\n";
    Map<String, String> files =
        files("1", stripped + letter("a"), "1-a.gif", "GIF8", "2", letter("b"), "2-b.txt", "x");
    Stores.Seen seen = read(Packing.DIRECTORY.write(dir, files));
    assertThat(places(seen)).isEqualTo("a in INBOX, b in INBOX");
    assertThat(failures(seen)).singleElement().asString().contains("1-a.gif", "readpst with -r");
  }

  static Stream<Arguments> gzipEnds() throws IOException {
    String member = Stores.gzip(mbox("c"));
    return Stream.of(
        arguments("\0".repeat(70_000), 0),
        arguments("\r\n", 0),
        arguments(Stores.gzip(""), 0),
        arguments("X" + member.substring(1), 1),
        arguments("\0".repeat(70_000) + member, 1),
        arguments(member.substring(0, 5), 1),
        arguments(mbox("c"), 1));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("gzipEnds")
  void onlyPaddingMayFollowTheLastSoundGzipMember(String end, int failures) throws IOException {
    String file = Stores.gzip(mbox("a")) + Stores.gzip(mbox("b")) + end;
    for (Packing packing : List.of(Packing.DIRECTORY, Packing.ZIP)) {
      Stores.Seen seen = read(packing.write(dir, files("x.mbox.gz", file)));
      assertThat(places(seen)).isEqualTo("a in x, b in x");
      assertThat(failures(seen)).hasSize(failures);
    }
  }

  @Test
  void aDamagedFirstSeparatorCostsNoMessage() throws IOException {
    Stores.Seen seen =
        read(Packing.DIRECTORY.write(dir, files("In", mbox("a", "b").replaceFirst(" ", "\u00A0"))));
    assertThat(seen.texts()).containsExactly(letter("a"), letter("b"));
    assertThat(failures(seen)).singleElement().asString().contains("its first 46 bytes");
  }

  @Test
  void aLinkToMailOutsideTheTreeIsNamed() throws IOException {
    Path top = Packing.DIRECTORY.write(dir, files("a.mbox", mbox("a")));
    Files.createSymbolicLink(
        top.resolve("more"),
        Stores.file(dir, "mail/old/b.eml", letter("b")).getParent().getParent());
    Files.createSymbolicLink(
        top.resolve("notes"), Stores.file(dir, "notes/x.txt", "x").getParent());
    assertThat(failures(read(top)))
        .singleElement()
        .asString()
        .contains("more: it is a link to mail");
  }

  @Test
  void unreadMailFailsEveryCommandUntilItIsLeftOut() throws IOException {
    Path top =
        Packing.DIRECTORY.write(
            dir, files("a.mbox", mbox("a"), "b.mbox", mbox("b"), "old.pst", "!BDN"));
    Path dest = dir.resolve("dest");
    assertThat(mailmend("run", top, dest, "--exclude", "a").expect(1).out())
        .contains("old.pst", "readpst");
    mailmend("check", top).expect(1);
    mailmend("run", top, dest, "--exclude", "old.pst").expect(0);
    mailmend("verify", top, dest).expect(1);
    mailmend("verify", top, dest, "--exclude", "old.pst").expect(0);
  }

  @ParameterizedTest
  @EnumSource
  void aMixedTreeGoesToAnyStoreOnce(Format format) throws IOException {
    Map<String, String> files = mixed();
    files.put("Saved/more.tgz", Packing.TGZ.pack(files("Sent", mbox("z"), "y.eml", DIRTY)));
    Path top = Packing.DIRECTORY.write(dir, files);
    Location dest = format.at(dir.resolve("dest"));
    mailmend("run", top, dest).expect(0);
    Map<String, String> first = Stores.tree(dir.resolve("dest"));
    mailmend("run", top, dest).expect(0);
    mailmend("verify", top, dest).expect(0);
    assertThat(Stores.tree(dir.resolve("dest"))).isEqualTo(first);
    assertThat(Stores.read(format, dir.resolve("dest")).folders())
        .containsExactlyInAnyOrder(
            "Saved", "Saved/2014", "Saved/2014", "Server", "Saved/more", "Saved/more/Sent");
  }

  @Test
  void aMixedTreeIsMendedInPlaceAndRestored() throws IOException {
    Path top = Packing.DIRECTORY.write(dir, mixed());
    mailmend("run", "--in-place", top).expect(0);
    mailmend("check", top).expect(0);
    assertThat(read(top).texts()).hasSize(4).doesNotContain(DIRTY);
    mailmend("restore", "--in-place", top).expect(0);
    assertThat(Stores.tree(top).values()).containsExactlyInAnyOrderElementsOf(mixed().values());
  }

  /** The further files decide the kind of the tree as a whole. */
  @ParameterizedTest
  @CsvSource({"x.eml, y.eml", "x.mbox, y.mbox", "'cur/1:2,', new/2"})
  void aMixedTreeIsVerifiedAgainstItsOriginal(String one, String another) throws IOException {
    Map<String, String> files = mixed();
    String top = one.endsWith(".mbox") ? SEPARATOR : "";
    files.putAll(files(one, top + letter("x"), another, top + letter("y")));
    files.put("old.zip", Packing.ZIP.pack(files("z.mbox", mbox("z"))));
    files.putAll(files("Local/Sent", SEPARATOR + DIRTY + "\n", "Local/Sent.msf", INDEX));
    files.putAll(files("Local/2014", SEPARATOR + DIRTY + "\n", "Local/2014.msf", INDEX));
    Path original = Packing.DIRECTORY.write(dir.resolve("original"), files);
    Path mended = Packing.DIRECTORY.write(dir, files);
    mailmend("run", "--in-place", mended).expect(0);
    assertThat(mailmend("verify", original, mended).expect(0).out())
        .doesNotContain("extra", "arrival time");
    Stores.file(mended, "Saved/2014.mbox", mbox("a"));
    assertThat(mailmend("verify", original, mended).expect(1).out())
        .containsOnlyOnce("missing: ")
        .contains("missing: Saved/2014 2");
  }

  @Test
  void aHashedFolderKeepsItsNameOnceItsIndexIsRetired() throws IOException {
    String text = SEPARATOR + DIRTY + "\n";
    Path top =
        Packing.DIRECTORY.write(
            dir, files("In20cd150b", text, "In20cd150b.msf", INDEX + "<(81=In/Out)>"));
    mailmend("run", top, dir.resolve("copy")).expect(0);
    mailmend("restore", dir.resolve("copy"), dir.resolve("back")).expect(0);
    assertThat(read(dir.resolve("back")).texts()).containsExactly(DIRTY);
    mailmend("run", "--in-place", top).expect(0);
    assertThat(places(read(top))).isEqualTo("dirty in In/Out");
  }

  @Test
  void theLockOfAnMboxIsNoFileOfTheMessagesBesideIt() throws IOException {
    Path top =
        Packing.DIRECTORY.write(
            dir, files("a.eml", letter("a"), "b.mbox", mbox("b"), "b.mbox.lock", "2147483646"));
    assertThat(mailmend("run", "eml:" + top, dir.resolve("dest")).expect(0).out())
        .doesNotContain(".lock");
    assertThat(dir.resolve("dest/b.mbox.lock")).doesNotExist();
  }

  @Test
  void aRouteReadsAContainerAndFailsOnMailThatIsNotRead() throws IOException {
    Map<String, String> files = mixed();
    files.put("old.pst", "!BDN");
    String route =
        "- from:\n    uri: mailmend-mbox:%s\n    steps:\n      - to: mailmend-maildir:%s\n";
    Path routes =
        Stores.file(
            dir, "r.yaml", route.formatted(Packing.ZIP.write(dir, files), dir.resolve("dest")));
    assertThat(mailmend("routes", routes).expect(1).out()).contains("old.pst");
    assertThat(read(dir.resolve("dest")).folders())
        .containsExactly("Saved", "Saved/2014", "Saved/2014", "Server");
  }

  @Test
  void mailInAContainerThatNoLongerOpensIsNotMirroredAway() throws IOException {
    Path top =
        Packing.DIRECTORY.write(
            dir,
            files("a.mbox", mbox("a"), "old.zip", Packing.ZIP.pack(files("b.eml", letter("b")))));
    Location dest = Format.MAILDIR.at(dir.resolve("dest"));
    mailmend("run", top, dest, "--mirror").expect(0);
    Stores.file(top, "old.zip", "PK\3\4");
    mailmend("run", top, dest, "--mirror").expect(1);
    assertThat(places(read(dir.resolve("dest")))).isEqualTo("a in a, b in old");
  }

  @Test
  void aContainerIsNeverChanged() throws IOException {
    String zip = Packing.ZIP.pack(files("a.eml", DIRTY));
    Path top = Packing.DIRECTORY.write(dir, files("a.zip", zip));
    assertThat(mailmend("run", "--in-place", top).expect(1).out()).contains("lies in a container");
    assertThat(mailmend("run", "--in-place", top.resolve("a.zip")).expect(64).err())
        .contains("name a DEST");
    assertThat(mailmend("run", top, dir.resolve("b.zip")).expect(64).err())
        .contains("only be a SOURCE");
    assertThat(Stores.tree(top)).isEqualTo(Map.of("a.zip", zip));
  }

  private static Map<String, String> mixed() {
    return files(
        "Saved/2014.mbox",
        mbox("a") + SEPARATOR + DIRTY + "\n",
        "Saved/e.eml",
        DIRTY + "e\n",
        "Server/cur/1425376800.M1.host:2,S",
        DIRTY + "m\n");
  }
}
