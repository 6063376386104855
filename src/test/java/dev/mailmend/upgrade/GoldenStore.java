package dev.mailmend.upgrade;

import static dev.mailmend.job.Samples.faulty;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.store.local.Format;
import dev.mailmend.store.local.Stores;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The files of one side of a {@link GoldenJob}, as their owner sees and changes them. Each message
 * has "letter" and its number in the body. An IMAP account is its server's Maildir.
 */
record GoldenStore(Format format, Path top) {
  private static final Pattern NUMBER = Pattern.compile("(?m)^letter (\\d+)");

  List<Integer> numbers() throws IOException {
    List<String> texts = new ArrayList<>();
    for (Path file : mailFiles()) {
      texts.add(Stores.text(file));
    }
    return numbersIn(texts.stream());
  }

  static List<Integer> numbersIn(Stream<String> texts) {
    return texts
        .flatMap(text -> NUMBER.matcher(text).results())
        .map(found -> Integer.valueOf(found.group(1)))
        .sorted()
        .toList();
  }

  /** The messages without what stores add: CRs and status fields. */
  List<String> texts() throws IOException {
    return Stores.read(format, top).texts().stream()
        .map(text -> text.replace("\r", "").replaceAll("(?m)^(X-)?(Status|Keywords):.*\n", ""))
        .toList();
  }

  void receive(int number) throws IOException {
    String text = faulty(number).replace("body", "letter");
    switch (format) {
      case EML -> Stores.file(top, "new-" + number + ".eml", text);
      case MAILDIR -> Stores.file(top, "new/1300000000." + number, text);
      case MBOX ->
          Files.writeString(
              top.resolve("INBOX"),
              "From a@example.org Tue Mar  3 10:15:00 2009\n" + text + "\n",
              ISO_8859_1,
              StandardOpenOption.APPEND);
    }
  }

  void delete(int number) throws IOException {
    for (Path file : mailFiles()) {
      if (format == Format.MBOX) {
        rewrite(file, entry -> numbersIn(Stream.of(entry)).contains(number) ? "" : entry);
      } else if (numbersIn(Stream.of(Stores.text(file))).contains(number)) {
        Files.delete(file);
      }
    }
  }

  /** Gives every message another key: a new file name or UID, or a field that a reader adds. */
  void reorganise() throws IOException {
    for (Path file : mailFiles()) {
      if (format == Format.MBOX) {
        rewrite(file, entry -> entry.replaceFirst("\n\n", "\nLines: 2\nX-UID: 9\n\n"));
      } else {
        Files.move(file, file.resolveSibling("9" + file.getFileName()));
      }
    }
  }

  private List<Path> mailFiles() throws IOException {
    List<Path> files = new ArrayList<>();
    // Unlike java.nio, java.io lists without fail while a server's own files come and go.
    Deque<File> left = new ArrayDeque<>(List.of(top.toFile()));
    while (!left.isEmpty()) {
      File file = left.remove();
      File[] children = file.listFiles();
      if (children != null) {
        left.addAll(List.of(children));
      } else if (!file.getName().startsWith("dovecot")
          && !file.getPath().contains(".staging")
          && NUMBER.matcher(Stores.text(file.toPath())).find()) {
        files.add(file.toPath());
      }
    }
    files.sort(null);
    return files;
  }

  /** Replaces the file, as a mail program does when it compacts an mbox. */
  private static void rewrite(Path mbox, UnaryOperator<String> change) throws IOException {
    String text =
        Pattern.compile("(?m)^(?=From )")
            .splitAsStream(Stores.text(mbox))
            .map(change)
            .collect(Collectors.joining());
    Files.move(
        Stores.file(mbox.getParent(), "compacted", text),
        mbox,
        StandardCopyOption.REPLACE_EXISTING);
  }
}
