/**
 * A message as its source's bytes and a list of edits: keeping such a list, joining the lists of
 * two steps, finding one between two messages, and splicing one into the bytes.
 */
@NullMarked
package dev.mailmend.job.edits;

import org.jspecify.annotations.NullMarked;
