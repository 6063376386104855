/** One class for each command, and the parser that picks it. */
@NullMarked
package dev.mailmend.cli.command;

import org.jspecify.annotations.NullMarked;
