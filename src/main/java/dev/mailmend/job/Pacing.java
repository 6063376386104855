package dev.mailmend.job;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How hard a job pushes, and when it gives up.
 *
 * @param connections how many folders are worked on at once
 * @param messagesPerSecond 0 for no limit
 * @param bytesPerSecond 0 for no limit
 * @param retries how often in a row a temporary failure is tried again
 * @param maxErrors the job stops when this many messages have failed; 0 for never
 * @param watch if set, the job goes on, and looks for new mail at least this often
 */
public record Pacing(
    int connections,
    int messagesPerSecond,
    long bytesPerSecond,
    int retries,
    int maxErrors,
    @Nullable Duration watch) {}
