package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files that hold mail in a form that is not read here, with what to do about each. */
final class ForeignFormats {
  private static final String OLE = "\u00D0\u00CF\u0011\u00E0";
  private static final String UNPACK = "; unpack it first";

  /** The extensions and the first bytes, each parted by bars, that tell such a file. */
  private record Format(String extensions, String signatures, String advice) {}

  static final String OLM =
      "it is an archive of Outlook for Mac; import it into Apple Mail, and export an mbox from there";

  private static final List<Format> FORMATS =
      List.of(
          new Format(
              ".pst|.ost",
              "!BDN",
              "it is an Outlook .pst or .ost file; convert it with readpst -r"),
          new Format(".msg", "", "it is an Outlook .msg file; convert it with msgconvert"),
          new Format(
              ".dbx",
              "\u00CF\u00AD\u0012\u00FE",
              "it is an Outlook Express .dbx file; convert it with undbx"),
          new Format(
              "",
              "JMF6|JMF9",
              "it is a mailbox of Outlook Express 4; export its mail as eml files"),
          new Format(".olm|.olk14message|.olk15message|.olk14msgsource|.olk15msgsource", "", OLM),
          new Format(".nsf", "", "it is a Notes database; export its mail as eml files"),
          new Format(".tbb", "", "it is a folder of The Bat!; export it as an mbox"),
          new Format(
              ".pmm",
              "",
              "it is a folder of Pegasus Mail; copy its mail to a folder in Unix format"),
          new Format(
              "",
              "\1\1\1\1\n|\1\1\1\1\r",
              "it is an MMDF mailbox; save its mail as an mbox with mutt"),
          new Format("", "BABYL OPTIONS:", "it is a Babyl file; convert it with unrmail in Emacs"),
          new Format("", "*mbx*\r\n", "it is an mbx mailbox of UW IMAP; convert it with mailutil"),
          new Format(
              "",
              "2 M1e C",
              "it is in Dovecot's dbox format; read it over IMAP, or convert it with doveadm backup"),
          new Format("", "CRYPTED\3\7", "it is encrypted by Dovecot; read it over IMAP"),
          new Format(
              ".emlx", "", "it is a damaged message of Apple Mail; rebuild the mailbox in Mail"),
          new Format(".7z", "7z\u00BC\u00AF'\u001C", "it is a 7z archive" + UNPACK),
          new Format(".rar", "Rar!\u001A\7", "it is a RAR archive" + UNPACK),
          new Format(".xz|.txz", "\u00FD7zXZ", "it is compressed with xz" + UNPACK),
          new Format(".bz2|.tbz2", "BZh91AY", "it is compressed with bzip2" + UNPACK),
          new Format(".zst", "(\u00B5/\u00FD", "it is compressed with zstd" + UNPACK),
          new Format(".lz4", "\4\"M\u0018|Dovecot-LZ4", "it is compressed with LZ4" + UNPACK),
          new Format(".z", "\u001F\u009D", "it is packed with compress" + UNPACK),
          new Format(".z01", "PK\7\b", "it is a part of a split zip; join the parts with zip -s 0"),
          new Format("", "PK\3\4|\u001F\u008B", "it is packed and then gzipped" + UNPACK),
          new Format(
              ".zip|.tgz|.gz",
              "",
              "it is named as a container, but its start is damaged; get another copy"));

  private ForeignFormats() {}

  /** Whether it is a file of Microsoft Office, as an Outlook message is too. */
  static boolean isOle(byte[] head) {
    return start(head).startsWith(OLE);
  }

  /** Returns null unless the file's first bytes, or else its extension, show such a format. */
  static @Nullable String advice(String extension, byte[] head) {
    String start = start(head);
    return find(
            Format::signatures,
            signature -> start.startsWith(signature) && !extension.equals(".olm"))
        .or(() -> find(Format::extensions, extension::equals))
        .orElse(null);
  }

  private static Optional<String> find(Function<Format, String> column, Predicate<String> fits) {
    return FORMATS.stream()
        .filter(format -> !column.apply(format).isEmpty())
        .filter(format -> Stream.of(column.apply(format).split("\\|")).anyMatch(fits))
        .map(Format::advice)
        .findFirst();
  }

  private static String start(byte[] head) {
    return new String(head, 0, Math.min(head.length, 20), ISO_8859_1);
  }
}
