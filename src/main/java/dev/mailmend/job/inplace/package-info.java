/** Puts mended messages back where they were read, for {@code run --in-place}. */
@NullMarked
package dev.mailmend.job.inplace;

import org.jspecify.annotations.NullMarked;
