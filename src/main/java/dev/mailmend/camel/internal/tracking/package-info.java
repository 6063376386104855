/**
 * Follows a job's messages through Camel's patterns, so that the job knows when each has ended, and
 * how.
 */
@NullMarked
package dev.mailmend.camel.internal.tracking;

import org.jspecify.annotations.NullMarked;
