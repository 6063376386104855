/**
 * Options as declarations, and the values that were given for them. Flags, config keys, job-list
 * columns, URI options and the reference in the docs all follow from a declaration.
 */
@NullMarked
package dev.mailmend.option;

import org.jspecify.annotations.NullMarked;
