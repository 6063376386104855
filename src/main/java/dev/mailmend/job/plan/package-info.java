/**
 * Puts a job together from locations and options, in the same way for a command, a job list and a
 * route, and says what its result means as an exit status.
 */
@NullMarked
package dev.mailmend.job.plan;

import org.jspecify.annotations.NullMarked;
