/** The record of custody that {@code --manifest} writes: a row for each message, across reruns. */
@NullMarked
package dev.mailmend.job.state.manifest;

import org.jspecify.annotations.NullMarked;
