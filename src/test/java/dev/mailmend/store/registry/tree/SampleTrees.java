package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Location;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.local.Stores;
import dev.mailmend.store.registry.LocalStores;
import dev.mailmend.store.registry.Locations;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/** Writes trees as mail programs and packers do, and reads them back. Text stands for bytes. */
final class SampleTrees {
  static final String SEPARATOR = "From ann@example.org Tue Mar  3 10:00:00 2015\n";
  static final String INDEX = "// <!-- <mdb:mork:z v=\"1.4\"/> -->\n";
  static final String PROPERTIES =
      "<?xml version=\"1.0\"?>\n<plist version=\"1.0\"><dict><key>flags</key><integer>1</integer></dict></plist>\n";
  private static final Pattern NAME = Pattern.compile("Message-ID: <(\\w+)@");

  private SampleTrees() {}

  /** The ways in which a tree is handed over. */
  enum Packing {
    DIRECTORY,
    ZIP,
    ZIP64,
    STORED_ZIP,
    TAR,
    TGZ;

    /** A name that ends in a slash is a directory. */
    Path write(Path dir, Map<String, String> files) throws IOException {
      if (this != DIRECTORY) {
        return Stores.file(
            dir, "tree" + (this == TGZ ? ".tgz" : this == TAR ? ".tar" : ".zip"), pack(files));
      }
      Path top = Files.createDirectories(dir.resolve("tree"));
      for (Map.Entry<String, String> file : files.entrySet()) {
        if (file.getKey().endsWith("/")) {
          Files.createDirectories(top.resolve(FileNames.path(file.getKey())));
        } else {
          Stores.file(top, file.getKey(), file.getValue());
        }
      }
      return top;
    }

    String pack(Map<String, String> files) throws IOException {
      return switch (this) {
        case TAR -> tar(files);
        case TGZ -> Stores.gzip(tar(files));
        default -> zip(files, this, "UTF-8");
      };
    }
  }

  /** Names and contents in turn, in their order. */
  static Map<String, String> files(String... namesAndContents) {
    Map<String, String> files = new LinkedHashMap<>();
    for (int i = 0; i < namesAndContents.length; i += 2) {
      files.put(namesAndContents[i], namesAndContents[i + 1]);
    }
    return files;
  }

  static String letter(String name) {
    return "From: ann@example.org\nMessage-ID: <"
        + name
        + "@example.org>\nSubject: "
        + name
        + "\n\nText of "
        + name
        + ".\n";
  }

  static String mbox(String... names) {
    return Stream.of(names)
        .map(name -> SEPARATOR + letter(name) + "\n")
        .collect(Collectors.joining());
  }

  static String emlx(String message) {
    return "%-10d\n".formatted(message.length()) + message + PROPERTIES;
  }

  static String zip(Map<String, String> files, Packing form, String names) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(bytes)) {
      out.setEncoding(names);
      out.setUseZip64(form == Packing.ZIP64 ? Zip64Mode.Always : Zip64Mode.Never);
      for (Map.Entry<String, String> file : files.entrySet()) {
        byte[] content = file.getValue().getBytes(ISO_8859_1);
        ZipArchiveEntry entry = new ZipArchiveEntry(file.getKey());
        entry.setTime(1425376800000L);
        if (form == Packing.STORED_ZIP) {
          CRC32 checksum = new CRC32();
          checksum.update(content);
          entry.setMethod(ZipArchiveOutputStream.STORED);
          entry.setSize(content.length);
          entry.setCrc(checksum.getValue());
        }
        out.putArchiveEntry(entry);
        out.write(content);
        out.closeArchiveEntry();
      }
    }
    return bytes.toString(ISO_8859_1);
  }

  /** A content of "=> NAME" makes a hard link, and one of "-> NAME" a symbolic one. */
  static String tar(Map<String, String> files) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream out = new TarArchiveOutputStream(bytes, "UTF-8")) {
      out.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
      for (Map.Entry<String, String> file : files.entrySet()) {
        String text = file.getValue();
        boolean link = text.startsWith("=> ") || text.startsWith("-> ");
        byte type =
            (byte)
                (file.getKey().endsWith("/")
                    ? '5'
                    : !link ? '0' : text.startsWith("=") ? '1' : '2');
        TarArchiveEntry entry = new TarArchiveEntry(file.getKey(), type, true);
        entry.setModTime(1425376800000L);
        entry.setLinkName(link ? text.substring(3) : "");
        entry.setSize(link ? 0 : text.length());
        out.putArchiveEntry(entry);
        out.write((link ? "" : text).getBytes(ISO_8859_1));
        out.closeArchiveEntry();
      }
    }
    return bytes.toString(ISO_8859_1);
  }

  static Source open(Path path) throws IOException {
    return LocalStores.source(
        (Location.Local) Locations.source(path.toString()), OptionValues.NONE, ReadingRules.USUAL);
  }

  static Stores.Seen read(Path path) throws IOException {
    try (Source source = open(path)) {
      return Stores.read(source);
    }
  }

  /** Each message as "name in folder", with its flags if it has any, and in the order of names. */
  static String places(Stores.Seen seen) {
    return seen.mail.stream()
        .map(
            mail ->
                (name(Stores.text(mail))
                        + " in "
                        + mail.folder().name()
                        + " "
                        + mail.entry().flags())
                    .strip())
        .sorted()
        .collect(Collectors.joining(", "));
  }

  static List<String> failures(Stores.Seen seen) {
    return seen.remarks.stream().filter(remark -> remark.startsWith("unreadable")).toList();
  }

  private static String name(String message) {
    Matcher name = NAME.matcher(message);
    return name.find() ? name.group(1) : "?";
  }
}
