/** The change record: one JSON line for each finding, with the bytes before and after. */
@NullMarked
package dev.mailmend.job.state.changes;

import org.jspecify.annotations.NullMarked;
