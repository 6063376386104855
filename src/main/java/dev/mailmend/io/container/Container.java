package dev.mailmend.io.container;

import dev.mailmend.io.IoConsumer;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A file that holds other files. Several threads may read it at once. */
public interface Container {
  /**
   * Shows each member that can be found. The action may open it.
   *
   * @return why some members may be missing, or null if the container is sound
   */
  @Nullable String list(IoConsumer<ContainerMember> action) throws IOException;

  /**
   * Returns the member's bytes. If they are damaged, the stream gives those that it can and then
   * throws a {@link java.util.zip.ZipException} or an {@link java.io.EOFException}.
   */
  InputStream open(ContainerMember.Extent extent) throws IOException;
}
