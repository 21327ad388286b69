;;; emacs.el --- Edit sample.fopl with Eglot, through fopl-mode  -*- lexical-binding: t; -*-
;; FOPL names the binary.

(package-initialize)
(prefer-coding-system 'utf-8)
(require 'fopl-mode)

(defmacro wait-for (what condition)
  `(let ((deadline (+ (float-time) 60)))
     (while (not ,condition)
       (when (> (float-time) deadline)
         (error "Gave up waiting for %s in:\n%s" ,what (buffer-string)))
       ;; In batch mode Emacs is never idle, so the timers that do this never fire.
       (eglot--signal-textDocument/didChange)
       (accept-process-output nil 0.05)
       (flymake-start))))

(defun go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defun change (old new)
  (go-to old)
  (delete-char (length old))
  (insert new))

(defun has-verdict (title)
  (seq-some (lambda (overlay) (string-search title (or (overlay-get overlay 'after-string) "")))
            (overlays-in (point-min) (point-max))))

(defun answer ()
  (with-current-buffer "*fopl*" (buffer-string)))

(setq fopl-server-command (list (getenv "FOPL") "lsp")
      eglot-confirm-server-initiated-edits nil
      eglot-sync-connect 60
      create-lockfiles nil)
(find-file "sample.fopl")
(apply #'eglot (eglot--guess-contact))
(wait-for "the proof" (has-verdict "✓ proved"))
(font-lock-ensure)
(cl-assert (eq (get-text-property (go-to "double (") 'face) 'font-lock-function-name-face))
(cl-assert (eq (get-text-property (go-to "定理") 'face) 'font-lock-comment-face))

(change "double n" "doubel n")
(wait-for "the error" (flymake-diagnostics))
(let ((found (car (flymake-diagnostics))))
  (cl-assert (equal (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found)) "doubel")))

(go-to "doubel")
(cl-letf ((last-nonmenu-event ?a)
          ((symbol-function 'completing-read) (lambda (_prompt actions &rest _) (caar actions))))
  (call-interactively #'eglot-code-actions))
(go-to "double n ≡")
(wait-for "the repair" (and (not (flymake-diagnostics)) (has-verdict "✓ proved")))

(let ((hover (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))))
  (cl-assert (string-search "Twice its argument." (eglot--hover-info (plist-get hover :contents)))))

(eglot-rename "twofold")
(go-to "fun twofold (")
(go-to "twofold n ≡")

(wait-for "the new name" (not eglot--recent-changes))
(fopl-equal "twofold (n + 1)" "twofold n + 2")
(cl-assert (string-prefix-p "proved" (answer)))
(fopl-goal)
(cl-assert (string-search "twofold n ≡ 2 * n" (answer)))

(change "n + n" "n + 1")
(wait-for "the counterexample" (has-verdict "✗ refuted by n = "))

(eglot-shutdown (eglot-current-server) nil 30)
(princ "passed\n")
