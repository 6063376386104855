/**
 * IMAP on the wire: one connection, its commands and responses, and an account's mailboxes and
 * their names.
 */
@NullMarked
package dev.mailmend.store.imap.protocol;

import org.jspecify.annotations.NullMarked;
