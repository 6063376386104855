package dev.mailmend.store.registry.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.Closeables;
import dev.mailmend.io.container.Container;
import dev.mailmend.io.container.ContainerMember;
import dev.mailmend.io.container.StreamCursors;
import dev.mailmend.io.container.TarContainer;
import dev.mailmend.io.container.ZipContainer;
import dev.mailmend.io.file.Directories;
import dev.mailmend.io.file.DiskErrors;
import dev.mailmend.io.file.Expansion;
import dev.mailmend.io.file.Gzip;
import dev.mailmend.store.disk.DiskDirectory.DiskFile;
import dev.mailmend.store.disk.TreeFile;
import dev.mailmend.store.registry.tree.MemberTable.PackedFile;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Lists the containers of a tree as directories, within the limits, and keeps them open. */
final class ContainerMounts implements Closeable {
  private static final int DEEPEST_NESTING = 3;
  private static final int DEEPEST_PATH = 100;
  private static final int MOST_DIRECTORIES = 500_000;
  private static final int LONGEST_LINK = 4096;

  /** What a member costs beside its bytes, so that empty ones count towards the limit too. */
  private static final int MEMBER_COST = 512;

  /** Google numbers the parts of a Takeout so. */
  private static final Pattern PART =
      Pattern.compile("(?i)(takeout.*?)(?:-\\d{1,2})?-\\d{3}\\.(?:zip|tgz)");

  private final StreamCursors cursors = new StreamCursors();
  private final List<Closeable> opened = new ArrayList<>(List.of(cursors));
  private @Nullable MemberTable table;
  private int directories;

  /** How deep a container lies in a file on disk, and how much all in that file unpacks to. */
  record Nesting(int depth, long packed, AtomicLong unpacked) {
    static Nesting of(List<TreeFile> parts, @Nullable Nesting outer) {
      return outer == null
          ? new Nesting(1, parts.stream().mapToLong(TreeFile::size).sum(), new AtomicLong())
          : new Nesting(outer.depth + 1, outer.packed, outer.unpacked);
    }
  }

  /** A container is past a limit, or of no use. The message says what to do. */
  static final class Refusal extends IOException {
    Refusal(String reason) {
      super(reason);
    }
  }

  /** The name of the directory that a container stands for. The parts of a Takeout share one. */
  static String directoryName(String file) {
    Matcher part = PART.matcher(file);
    return part.matches()
        ? part.group(1)
        : file.replaceFirst("(?i)(?<=[^.])\\.(zip|tar|tgz|tar\\.gz)$", "");
  }

  static boolean isPart(String file) {
    return PART.matcher(file).matches();
  }

  PackedDirectory newRoot(String name) throws IOException {
    return newDirectory(name, null);
  }

  /**
   * Adds the container's members to a directory.
   *
   * @return why some may be missing, or null
   */
  @Nullable String list(TreeFile file, FileShape.Kind kind, Nesting nesting, PackedDirectory root)
      throws IOException {
    if (nesting.depth > DEEPEST_NESTING) {
      throw new Refusal(
          "it lies in "
              + DEEPEST_NESTING
              + " other containers, which is the limit; unpack the outer ones first");
    }
    return new Listing(open(file, kind), nesting, root).run();
  }

  Container open(TreeFile file, FileShape.Kind kind) throws IOException {
    Bytes bytes;
    if (file instanceof DiskFile onDisk) {
      FileChannel channel = FileChannel.open(onDisk.path());
      opened.add(channel);
      bytes = Bytes.of(channel, file.size());
    } else {
      bytes = cursors.bytes(file::open);
    }
    return switch (kind) {
      case ZIP -> new ZipContainer(bytes, file.size());
      case TGZ -> new TarContainer(cursors.bytes(() -> Gzip.unpack(bytes.stream(0, file.size()))));
      default -> new TarContainer(bytes);
    };
  }

  /** Counts the open files, so that {@link #closeSince} can close those that are not needed. */
  int mark() throws IOException {
    table();
    return opened.size();
  }

  void closeSince(int mark) throws IOException {
    List<Closeable> needless = opened.subList(mark, opened.size());
    Closeables.closeAll(needless);
    needless.clear();
  }

  @Override
  public void close() throws IOException {
    closeSince(0);
  }

  private MemberTable table() throws IOException {
    if (table == null) {
      table = new MemberTable();
      opened.add(table);
    }
    return table;
  }

  private PackedDirectory newDirectory(String name, @Nullable PackedDirectory parent)
      throws IOException {
    if (++directories > MOST_DIRECTORIES && parent != null) {
      throw new Refusal(
          "the containers hold over "
              + MOST_DIRECTORIES
              + " directories, which is the limit; unpack it first");
    }
    return new PackedDirectory(table(), directories, name, parent);
  }

  private final class Listing {
    private final Container container;
    private final Nesting nesting;
    private final PackedDirectory root;
    private final MemberNames names;

    /** A symbolic link may come before the file that it leads to. */
    private final List<ContainerMember> links = new ArrayList<>();

    Listing(Container container, Nesting nesting, PackedDirectory root) {
      this.container = container;
      this.nesting = nesting;
      this.root = root;
      this.names = new MemberNames(container);
    }

    @Nullable String run() throws IOException {
      String damage =
          container.list(
              member -> {
                spend(member.extent().size());
                if (member.type() == ContainerMember.MemberType.SYMBOLIC_LINK) {
                  links.add(member);
                } else {
                  add(member);
                }
              });
      for (ContainerMember link : links) {
        add(link);
      }
      return damage;
    }

    private void spend(long size) throws Refusal {
      if (Expansion.isExcessive(nesting.unpacked.addAndGet(size + MEMBER_COST), nesting.packed)) {
        nesting.unpacked.set(Long.MAX_VALUE / 4);
        throw new Refusal(Expansion.EXCESSIVE);
      }
    }

    private void add(ContainerMember member) throws IOException {
      List<String> path = names.path(member.name());
      if (path.size() > DEEPEST_PATH) {
        throw new Refusal(
            "a name in it has over "
                + DEEPEST_PATH
                + " levels, which is the limit; unpack it first");
      } else if (path.contains("com.microsoft.__Messages")) {
        throw new Refusal(ForeignFormats.OLM);
      } else if (path.stream().anyMatch(Directories::isOurs)) {
        return;
      }
      boolean file = member.type() != ContainerMember.MemberType.DIRECTORY;
      PackedDirectory directory = root;
      for (String level : path.subList(0, Math.max(0, path.size() - (file ? 1 : 0)))) {
        PackedDirectory known = directory.directory(level);
        directory = known != null ? known : newDirectory(level, directory);
      }
      if (file) {
        directory.add(file(path.isEmpty() ? "_" : path.get(path.size() - 1), member, directory));
      }
    }

    private PackedFile file(String name, ContainerMember member, PackedDirectory directory)
        throws IOException {
      FileShape shape;
      try {
        switch (member.type()) {
          case FILE -> {
            shape =
                FileShape.of(
                    name, container.open(member.extent()), container instanceof ZipContainer);
            return new PackedFile(name, member.modified(), shape, container, member.extent(), 0);
          }
          case HARD_LINK, SYMBOLIC_LINK -> {
            boolean hard = member.type() == ContainerMember.MemberType.HARD_LINK;
            PackedFile target =
                hard ? find(root, names.path(member.detail())) : follow(member, directory);
            if (target != null) {
              spend(target.size());
              return target.named(name);
            }
            String reason = "it is a link to no file of its container";
            shape = hard ? FileShape.unreadMail(reason) : FileShape.other(reason);
          }
          case UNREADABLE -> shape = FileShape.unreadMail(member.detail());
          default -> shape = FileShape.other("it is a pipe, socket or device");
        }
      } catch (ZipException | EOFException e) {
        shape = FileShape.damaged(DiskErrors.reason(e));
      }
      return new PackedFile(name, member.modified(), shape, container, null, 0);
    }

    /** A zip has the link's target as its content. */
    private @Nullable PackedFile follow(ContainerMember link, PackedDirectory from)
        throws IOException {
      String target = link.detail();
      if (target.isEmpty()) {
        try (InputStream in = container.open(link.extent())) {
          target = new String(in.readNBytes(LONGEST_LINK), ISO_8859_1);
        }
      }
      return find(from, List.of(names.text(target).split("/", -1)));
    }

    private @Nullable PackedFile find(PackedDirectory from, List<String> path) throws IOException {
      PackedDirectory directory = path.isEmpty() ? null : from;
      for (int i = 0; i < path.size() - 1 && directory != null; i++) {
        directory =
            switch (path.get(i)) {
              case "." -> directory;
              case ".." -> directory.parent();
              default -> directory.directory(path.get(i));
            };
      }
      return directory == null ? null : directory.file(path.get(path.size() - 1));
    }
  }
}
