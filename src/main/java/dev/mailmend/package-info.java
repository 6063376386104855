/**
 * Runs, checks, verifies and restores mail from Java, as the commands of those names do. Start at
 * {@link dev.mailmend.Mailmend}.
 */
@NullMarked
package dev.mailmend;

import org.jspecify.annotations.NullMarked;
