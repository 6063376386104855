/** Which mailbox a folder gets where the destination will not give it its own name. */
@NullMarked
package dev.mailmend.store.imap.names;

import org.jspecify.annotations.NullMarked;
