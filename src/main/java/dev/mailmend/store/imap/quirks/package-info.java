/** Where real IMAP servers depart from what a client would expect, and how each case shows. */
@NullMarked
package dev.mailmend.store.imap.quirks;

import org.jspecify.annotations.NullMarked;
