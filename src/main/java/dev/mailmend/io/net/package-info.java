/** The connection to a server, and the rule for when it must be encrypted. */
@NullMarked
package dev.mailmend.io.net;

import org.jspecify.annotations.NullMarked;
