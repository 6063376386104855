/**
 * Bytes, streams, text files and the errors that users are shown. It knows nothing of mail, and is
 * internal, subpackages too.
 */
@NullMarked
package dev.mailmend.io;

import org.jspecify.annotations.NullMarked;
