/** The {@code mailmend:} component, and the steps that deal in the text of fields. */
@NullMarked
package dev.mailmend.camel.internal.step;

import org.jspecify.annotations.NullMarked;
