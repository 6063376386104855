/** Reads a Gmail account, in which each label is a mailbox and one message is shown in many. */
@NullMarked
package dev.mailmend.store.imap.gmail;

import org.jspecify.annotations.NullMarked;
