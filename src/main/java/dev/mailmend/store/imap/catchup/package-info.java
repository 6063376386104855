/** A mailbox's listing as an earlier pass saw it, so that the next asks only what has changed. */
@NullMarked
package dev.mailmend.store.imap.catchup;

import org.jspecify.annotations.NullMarked;
