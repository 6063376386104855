/**
 * The ledger: which messages a job has delivered, kept in SQLite so that a rerun copies only what
 * is new.
 */
@NullMarked
package dev.mailmend.job.state.ledger;

import org.jspecify.annotations.NullMarked;
