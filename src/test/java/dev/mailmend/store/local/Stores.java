package dev.mailmend.store.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mailmend.io.file.FileNames;
import dev.mailmend.option.OptionValues;
import dev.mailmend.store.Content;
import dev.mailmend.store.Entry;
import dev.mailmend.store.Flags;
import dev.mailmend.store.Folder;
import dev.mailmend.store.FolderWriter;
import dev.mailmend.store.Mail;
import dev.mailmend.store.Outcome;
import dev.mailmend.store.Sink;
import dev.mailmend.store.Source;
import dev.mailmend.store.disk.ReadingRules;
import dev.mailmend.store.registry.LocalStores;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Reads, writes and copies local stores for tests. Text stands for bytes, as Latin-1. */
public final class Stores {
  private Stores() {}

  /** All that a source showed. */
  public static final class Seen implements Source.Visitor {
    public final List<Mail> mail = new ArrayList<>();
    public final List<String> remarks = new ArrayList<>();

    @Override
    public void accept(Mail one) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      one.content().writeTo(bytes);
      assertThat(one.content().size()).isEqualTo(bytes.size());
      mail.add(one.with(Content.of(bytes.toByteArray())));
    }

    @Override
    public void notMail(String name, String reason, Mail file) {
      remarks.add("no mail " + name + ": " + reason);
    }

    @Override
    public void unreadable(String id, String reason) {
      remarks.add("unreadable " + id + ": " + reason);
    }

    @Override
    public void notice(String id, String text) {
      remarks.add("notice " + id + ": " + text);
    }

    public List<String> texts() {
      return mail.stream().map(Stores::text).toList();
    }

    public List<String> flags() {
      return mail.stream().map(one -> one.entry().flags().toString()).toList();
    }

    public List<String> folders() {
      return mail.stream().map(one -> one.folder().name()).toList();
    }
  }

  public static Source source(Format format, Path path) throws IOException {
    return LocalStores.source(format.at(path), OptionValues.NONE, ReadingRules.USUAL);
  }

  public static Sink sink(Format format, Path path, Folder... folders) throws IOException {
    return LocalStores.sink(format.at(path), List.of(folders));
  }

  public static Seen read(Format format, Path path) throws IOException {
    return read(source(format, path));
  }

  public static Seen read(Source source) throws IOException {
    Seen seen = new Seen();
    for (Folder folder : source.folders()) {
      source.read(folder, seen);
    }
    for (Source.UnreadFile file : source.unreadFiles()) {
      seen.remarks.add(
          (file.holdsMail() ? "unreadable " : "no mail ") + file.name() + ": " + file.reason());
    }
    return seen;
  }

  public static List<Outcome> write(Format format, Path path, Mail... mail) throws IOException {
    try (FolderWriter writer = sink(format, path).open(Folder.TOP)) {
      return writer.write(List.of(mail));
    }
  }

  public static List<Outcome> copy(Format from, Path source, Format to, Path dest)
      throws IOException {
    return copy(from, source, to, dest, mail -> mail);
  }

  /** Copies each message by itself, so that a large one is still being streamed. */
  public static List<Outcome> copy(
      Format from, Path sourcePath, Format to, Path dest, UnaryOperator<Mail> change)
      throws IOException {
    Source source = source(from, sourcePath);
    Sink sink = sink(to, dest, source.folders().toArray(Folder[]::new));
    List<Outcome> outcomes = new ArrayList<>();
    for (Folder folder : source.folders()) {
      try (FolderWriter writer = sink.open(folder)) {
        source.read(folder, mail -> outcomes.addAll(writer.write(List.of(change.apply(mail)))));
      }
    }
    return outcomes;
  }

  public static Mail mail(String text, String flags) {
    Entry entry =
        new Entry(
            "7", "key", text.length(), Flags.parse(flags), Instant.parse("2009-03-03T10:15:00Z"));
    return new Mail(Folder.TOP, entry, Content.of(text.getBytes(ISO_8859_1)), null, null);
  }

  public static UnaryOperator<Mail> replacing(String old, String text) {
    return mail -> mail.with(Content.of(text(mail).replace(old, text).getBytes(ISO_8859_1)));
  }

  public static String text(Mail mail) {
    return new String(mail.content().inMemory(), ISO_8859_1);
  }

  public static String text(Path file) throws IOException {
    return Files.readString(file, ISO_8859_1);
  }

  public static Path file(Path directory, String name, String text) throws IOException {
    Path file = directory.resolve(FileNames.path(name));
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text, ISO_8859_1);
  }

  /** Every file below the directory, by relative name. */
  public static Map<String, String> tree(Path directory) throws IOException {
    Map<String, String> tree = new TreeMap<>();
    try (Stream<Path> files = Files.walk(directory)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        tree.put(FileNames.text(directory.relativize(file)), text(file));
      }
    }
    return tree;
  }

  public static String gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(text.getBytes(ISO_8859_1));
    }
    return packed.toString(ISO_8859_1);
  }

  public static String gunzip(Path file) throws IOException {
    try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
      return new String(in.readAllBytes(), ISO_8859_1);
    }
  }
}
