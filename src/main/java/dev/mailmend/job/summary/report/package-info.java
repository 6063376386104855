/**
 * Shows people what a job finds: field by field, by example, and as one HTML page. All text from
 * mail passes through {@link dev.mailmend.job.summary.report.VisibleText}.
 */
@NullMarked
package dev.mailmend.job.summary.report;

import org.jspecify.annotations.NullMarked;
