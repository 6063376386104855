/** The options of each command, and how flags and config files give them their values. */
@NullMarked
package dev.mailmend.cli.option;

import org.jspecify.annotations.NullMarked;
