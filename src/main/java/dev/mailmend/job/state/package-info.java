/**
 * What a job keeps between runs: its directory, with the ledger, the change record and set-aside
 * mail.
 */
@NullMarked
package dev.mailmend.job.state;

import org.jspecify.annotations.NullMarked;
