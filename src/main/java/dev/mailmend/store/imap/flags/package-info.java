/** Changes the flags of copies on a server, and finds those that it does not keep. */
@NullMarked
package dev.mailmend.store.imap.flags;

import org.jspecify.annotations.NullMarked;
