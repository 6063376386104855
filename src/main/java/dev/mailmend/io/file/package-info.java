/**
 * Files that survive a power cut or a kill: durable writes, locks, safe names, and listings in flat
 * memory.
 */
@NullMarked
package dev.mailmend.io.file;

import org.jspecify.annotations.NullMarked;
