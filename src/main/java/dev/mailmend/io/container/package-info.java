/**
 * Lists and reads zip and tar files where they lie, in flat memory, and as far as a damaged one can
 * be read.
 */
@NullMarked
package dev.mailmend.io.container;

import org.jspecify.annotations.NullMarked;
