/**
 * Runs a job inside Camel: its threads and retries, and the way from an exchange to a destination.
 */
@NullMarked
package dev.mailmend.camel.internal.job;

import org.jspecify.annotations.NullMarked;
