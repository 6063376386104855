/**
 * Declares the options of jobs, each beside the code that turns it into a setting. Nothing here
 * knows whether a value came from a flag, a file or a URI.
 */
@NullMarked
package dev.mailmend.job.option;

import org.jspecify.annotations.NullMarked;
