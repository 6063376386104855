/** What the commands print: progress, summaries and verdicts, for people and as JSON. */
@NullMarked
package dev.mailmend.cli.output;

import org.jspecify.annotations.NullMarked;
