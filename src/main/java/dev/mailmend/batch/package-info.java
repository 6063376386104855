/**
 * Many jobs at once: reads a list of them, shares hosts and memory among them, and tabulates how
 * they ended. It also has the records that carry them to workers, and what a worker allows.
 */
@NullMarked
package dev.mailmend.batch;

import org.jspecify.annotations.NullMarked;
