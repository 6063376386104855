/**
 * Undoes a change record, for {@code restore} and for those who must know a message's earlier
 * forms.
 */
@NullMarked
package dev.mailmend.job.restore;

import org.jspecify.annotations.NullMarked;
