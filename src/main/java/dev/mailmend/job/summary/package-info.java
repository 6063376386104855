/** Counts what a job does, folder by folder, and keeps the notes that its summary names. */
@NullMarked
package dev.mailmend.job.summary;

import org.jspecify.annotations.NullMarked;
