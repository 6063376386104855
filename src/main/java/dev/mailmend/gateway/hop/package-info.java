/**
 * The gateway's side towards its next hop: the envelope as it is passed on, and the transactions
 * with an SMTP or LMTP server. Internal.
 */
@NullMarked
package dev.mailmend.gateway.hop;

import org.jspecify.annotations.NullMarked;
