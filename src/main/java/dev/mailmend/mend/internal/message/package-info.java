/** Decides on the changes to each header of a message, and splices them into its bytes. */
@NullMarked
package dev.mailmend.mend.internal.message;

import org.jspecify.annotations.NullMarked;
