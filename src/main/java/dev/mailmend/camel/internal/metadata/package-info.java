/**
 * Runs during the build, and writes from the declared options and stores the files by which Camel
 * finds the components and its tools describe them.
 */
@NullMarked
package dev.mailmend.camel.internal.metadata;

import org.jspecify.annotations.NullMarked;
