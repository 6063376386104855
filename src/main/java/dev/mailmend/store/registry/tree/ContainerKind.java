package dev.mailmend.store.registry.tree;

import dev.mailmend.io.container.Container;
import dev.mailmend.io.container.ContainerMember;
import dev.mailmend.io.file.Expansion;
import dev.mailmend.store.LocalProvider;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.FileSignatures;
import dev.mailmend.store.maildir.MaildirFolder;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells which kind of store a container holds, by the first mail in it. */
public final class ContainerKind {
  private static final int SAMPLE = 1000;
  private static final Pattern IN_MAILDIR = Pattern.compile("(?s)(?:.*/)?(?:cur|new)/([^/]+)");

  private @Nullable LocalProvider kind;
  private int members;
  private long unpacked;

  private ContainerKind() {}

  public static boolean isContainer(Path file) {
    return shape(DiskFile.at(file)).isContainer();
  }

  /** Empty if the file is no container, or shows no mail soon. */
  public static Optional<LocalProvider> of(Path path) {
    DiskFile file = DiskFile.at(path);
    FileShape shape = shape(file);
    ContainerKind search = new ContainerKind();
    if (shape.isContainer()) {
      try (ContainerMounts mounts = new ContainerMounts()) {
        Container container = mounts.open(file, shape.kind());
        container.list(member -> search.look(container, member, file.size()));
      } catch (IOException enoughSeen) {
        // If it is damage, the scan names it.
      }
    }
    return Optional.ofNullable(search.kind);
  }

  private void look(Container container, ContainerMember member, long packed) throws IOException {
    unpacked += member.extent().size();
    if (kind != null || ++members > SAMPLE || Expansion.isExcessive(unpacked, packed)) {
      throw new EOFException();
    }
    Matcher file = IN_MAILDIR.matcher(member.name());
    if (file.matches() && MaildirFolder.isMessageName(file.group(1))) {
      kind = TreeRules.MAILDIR;
    } else if (member.type() == ContainerMember.MemberType.FILE) {
      String name = member.name().substring(member.name().lastIndexOf('/') + 1);
      kind =
          switch (FileShape.of(name, container.open(member.extent()), false).kind()) {
            case MESSAGE -> TreeRules.EML;
            case MBOX, ENTRIES -> TreeRules.MBOX;
            case ONE_ENTRY -> name.matches("\\d+|.+\\..+") ? TreeRules.EML : TreeRules.MBOX;
            default -> null;
          };
    }
  }

  /** The first bytes tell a container from all else. */
  private static FileShape shape(DiskFile file) {
    if (file.whyNotRead() != null) {
      return FileShape.other("");
    }
    try (InputStream in = file.open()) {
      return FileShape.of(
          file.name(), new ByteArrayInputStream(in.readNBytes(FileSignatures.HEAD)), false);
    } catch (IOException openingItTellsWhy) {
      return FileShape.other("");
    }
  }
}
