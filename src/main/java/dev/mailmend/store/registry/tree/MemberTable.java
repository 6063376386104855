package dev.mailmend.store.registry.tree;

import dev.mailmend.io.Bytes;
import dev.mailmend.io.container.Container;
import dev.mailmend.io.container.ContainerMember.Extent;
import dev.mailmend.io.file.Durable;
import dev.mailmend.io.file.NameTable;
import dev.mailmend.store.disk.TreeFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * The files of all containers of a tree. There may be one for each message, so they are kept in a
 * nameless temporary file, where each row leads to the next of its directory.
 */
@SuppressWarnings("EnumOrdinal") // The table does not outlive the process.
final class MemberTable implements Closeable {
  /** Rows are numbered by their offset in these units. No row has the number 0. */
  private static final int UNIT = 8;

  private static final int PREFIX = 2 * Integer.BYTES;

  private final FileChannel file = Durable.nameless();
  private final NameTable names = new NameTable();
  private final List<Container> containers = new ArrayList<>();
  private long end = UNIT;

  /**
   * A file in a container.
   *
   * @param extent null if it has no bytes that can be read, for the reason that its shape gives
   * @param order rises with its place in the container, once it is in the table
   */
  record PackedFile(
      String name,
      Instant modified,
      FileShape shape,
      Container container,
      @Nullable Extent extent,
      int order)
      implements TreeFile {

    PackedFile named(String other) {
      return new PackedFile(other, modified, shape, container, extent, order);
    }

    @Override
    public long size() {
      return extent == null ? 0 : extent.size();
    }

    @Override
    public @Nullable String whyNotRead() {
      return extent == null ? shape.reason() : null;
    }

    @Override
    public InputStream open() throws IOException {
      if (extent == null) {
        throw new ZipException(shape.reason());
      }
      return container.open(extent);
    }
  }

  /** A file, with the number of the next row of its directory, or 0 after the last. */
  record Row(PackedFile file, int next) {}

  MemberTable() throws IOException {}

  /**
   * Returns the new row's number.
   *
   * @param previous the row that is to lead to this one, or 0
   */
  synchronized int add(String key, PackedFile member, int previous) throws IOException {
    if (containers.lastIndexOf(member.container) < 0) {
      containers.add(member.container);
    }
    Extent extent = Objects.requireNonNullElse(member.extent, new Extent(-1, 0, 0, 0, 0));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.write(new byte[PREFIX]);
    out.writeUTF(member.name);
    out.writeLong(member.modified.getEpochSecond());
    out.writeByte(member.shape.kind().ordinal());
    out.writeUTF(member.shape.reason());
    out.writeInt(containers.lastIndexOf(member.container));
    out.writeLong(extent.offset());
    out.writeLong(extent.size());
    out.writeLong(extent.packedSize());
    out.writeInt(extent.method());
    out.writeInt(extent.checksum());
    int row = Math.toIntExact(end / UNIT);
    write(ByteBuffer.wrap(bytes.toByteArray()).putInt(Integer.BYTES, bytes.size()), end);
    end += (bytes.size() + UNIT - 1L) / UNIT * UNIT;
    if (previous != 0) {
      write(ByteBuffer.allocate(Integer.BYTES).putInt(0, row), (long) previous * UNIT);
    }
    names.put(key, row);
    return row;
  }

  synchronized @Nullable PackedFile find(String key) throws IOException {
    int row = names.get(key);
    return row == 0 ? null : row(row).file;
  }

  synchronized Row row(int number) throws IOException {
    long start = (long) number * UNIT;
    Bytes rows = Bytes.of(file, end);
    ByteBuffer prefix = ByteBuffer.wrap(rows.copy(start, start + PREFIX));
    int next = prefix.getInt();
    DataInputStream in =
        new DataInputStream(
            new ByteArrayInputStream(rows.copy(start + PREFIX, start + prefix.getInt())));
    String name = in.readUTF();
    Instant modified = Instant.ofEpochSecond(in.readLong());
    FileShape shape = new FileShape(FileShape.Kind.values()[in.readByte()], in.readUTF());
    Container container = containers.get(in.readInt());
    Extent extent =
        new Extent(in.readLong(), in.readLong(), in.readLong(), in.readInt(), in.readInt());
    return new Row(
        new PackedFile(
            name, modified, shape, container, extent.offset() < 0 ? null : extent, number),
        next);
  }

  @Override
  public void close() throws IOException {
    try (names) {
      file.close();
    }
  }

  private void write(ByteBuffer bytes, long position) throws IOException {
    while (bytes.hasRemaining()) {
      file.write(bytes, position + bytes.position());
    }
  }
}
