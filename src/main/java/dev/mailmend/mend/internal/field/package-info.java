/** Tells from its bytes whether one field needs work, and mends a field that does. */
@NullMarked
package dev.mailmend.mend.internal.field;

import org.jspecify.annotations.NullMarked;
