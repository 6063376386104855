/** Which mailboxes of an account are for sent mail, drafts and the like, by mark or by name. */
@NullMarked
package dev.mailmend.store.imap.roles;

import org.jspecify.annotations.NullMarked;
