/**
 * The header fields in which mail programs keep a message's flags and labels, as mboxes and eml
 * files have them.
 */
@NullMarked
package dev.mailmend.store.status;

import org.jspecify.annotations.NullMarked;
