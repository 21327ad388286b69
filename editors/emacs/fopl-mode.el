;;; fopl-mode.el --- Edit and prove FOPL with Eglot  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "27.1") (eglot "1.9"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A major mode for FOPL.  Under Eglot it shows each verdict at the end of
;; its line, and asks the server about the scope at point.

;;; Code:

(require 'cl-lib)
(require 'eglot)

(defgroup fopl nil
  "Edit and prove FOPL."
  :group 'languages)

(defcustom fopl-server-command '("fopl" "lsp")
  "The program that Eglot starts, and its arguments."
  :type '(repeat string))

;;;; Syntax

(defvar fopl-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (operator (string-to-list "+*/%<>=!&|$\\←→≡⇒≤≥≠"))
      (modify-syntax-entry operator "." table))
    (modify-syntax-entry ?\{ "(}1nb" table)
    (modify-syntax-entry ?\} "){4nb" table)
    (modify-syntax-entry ?- ". 123" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?\\ "\\" table)
    (modify-syntax-entry ?' "_" table)
    (modify-syntax-entry ?` "\"" table)
    table))

(defconst fopl--propertize
  (syntax-propertize-rules
   ("\\_<\\('\\)\\(?:\\\\u{[[:xdigit:]]+}\\|\\\\.\\|[^'\\\n]\\)\\('\\)" (1 "\"") (2 "\"")))
  "Tells the quotes of a character from the primes of a name.")

(defun fopl--words (words)
  "A regexp for any of the space-separated WORDS."
  (regexp-opt (split-string words) 'symbols))

(defun fopl--declaration (keywords)
  "A regexp for any of KEYWORDS, with the name after it as group 2."
  (concat (fopl--words keywords) "[ \t]+\\(\\(?:\\sw\\|\\s_\\)+\\)"))

(defconst fopl-font-lock-keywords
  `((,(fopl--words "import type class Super Typeof inherit end total fun decreases Val Var assume
                    theorem assert reject main partial constructor selector method axiom private
                    prove by pure fn case of otherwise self invariant
                    auto using induction cases with calc have then")
     . font-lock-keyword-face)
    (,(fopl--words "Self TYPE CLASS BOOL INT NAT LIST EQ CHAR STRING") . font-lock-type-face)
    (,(fopl--words "true false") . font-lock-constant-face)
    (,(fopl--declaration "type class") 2 font-lock-type-face)
    (,(fopl--declaration "fun method selector constructor theorem axiom assume have")
     2 font-lock-function-name-face)
    ("\\?" . font-lock-warning-face)))

;;;; The server

(defclass fopl-server (eglot-lsp-server) ()
  :documentation "The FOPL language server.")

(cl-defmethod eglot-initialization-options ((_server fopl-server))
  "Ask for verdicts, as Eglot shows no code lenses."
  '(:verdicts t))

(add-to-list 'eglot-server-programs
             `(fopl-mode . ,(lambda (&rest _) (cons 'fopl-server fopl-server-command))))

;; Eglot 1.16 made this function public, under a new name.
(defalias 'fopl--uri-to-path
  (if (fboundp 'eglot-uri-to-path) 'eglot-uri-to-path 'eglot--uri-to-path))

(defun fopl--clear-verdicts ()
  "Remove the verdicts from the buffer."
  (save-restriction
    (widen)
    (remove-overlays nil nil 'fopl-verdict t)))

(defun fopl--show-verdict (verdict)
  "Put VERDICT at the end of its line."
  (goto-char (point-min))
  (forward-line (plist-get (plist-get (plist-get verdict :range) :start) :line))
  (let ((overlay (make-overlay (point) (line-end-position) nil nil t))
        (face (pcase (plist-get verdict :verdict)
                ("proved" 'success) ("refuted" 'error) ("unknown" 'warning) (_ 'shadow))))
    (overlay-put overlay 'fopl-verdict t)
    (overlay-put overlay 'after-string
                 (propertize (concat "  " (plist-get verdict :title)) 'face face 'cursor t))))

(cl-defmethod eglot-handle-notification
  ((_server fopl-server) (_method (eql fopl/verdicts)) &key uri verdicts &allow-other-keys)
  "Show the VERDICTS of the buffer that visits URI."
  (let ((buffer (find-buffer-visiting (fopl--uri-to-path uri))))
    (when buffer
      (with-current-buffer buffer
        (fopl--clear-verdicts)
        (save-excursion
          (save-restriction
            (widen)
            (mapc #'fopl--show-verdict verdicts)))))))

;;;; Questions

(defun fopl--ask (command &rest fields)
  "Run the server's COMMAND at point with FIELDS, and show its answer."
  (let* ((argument (append (eglot--TextDocumentPositionParams) fields))
         (reply (jsonrpc-request (eglot--current-server-or-lose) :workspace/executeCommand
                                 (list :command command :arguments (vector argument))
                                 :deferred :fopl :timeout 600)))
    (unless reply
      (user-error "There is no goal here"))
    (with-current-buffer (get-buffer-create "*fopl*")
      (let ((inhibit-read-only t))
        (erase-buffer)
        (insert (plist-get reply :text)))
      (special-mode)
      (goto-char (point-min))
      (display-buffer (current-buffer)))))

(defun fopl--read (prompt)
  "The text of the region, or else what the user answers to PROMPT."
  (if (use-region-p)
      (buffer-substring-no-properties (region-beginning) (region-end))
    (read-string prompt)))

(defun fopl-equal (left right)
  "Decide whether the expressions LEFT and RIGHT are equal."
  (interactive (list (fopl--read "Is this expression: ") (read-string "Equal to: ")))
  (fopl--ask "fopl.equal" :left left :right right))

(defun fopl-derive (judgment)
  "Decide JUDGMENT, and show its derivation."
  (interactive (list (fopl--read "Judgment: ")))
  (fopl--ask "fopl.derive" :judgment judgment))

(defun fopl-typing (expression)
  "Show how the type of EXPRESSION is derived."
  (interactive (list (fopl--read "Type of: ")))
  (fopl--ask "fopl.typing" :expression expression))

(defun fopl-purity (expression)
  "Show whether EXPRESSION is pure, and why."
  (interactive (list (fopl--read "Purity of: ")))
  (fopl--ask "fopl.purity" :expression expression))

(defun fopl-value (expression)
  "Show the value of EXPRESSION."
  (interactive (list (fopl--read "Value of: ")))
  (fopl--ask "fopl.evaluate" :expression expression))

(defun fopl-goal ()
  "Show the goal of the proof step at point."
  (interactive)
  (fopl--ask "fopl.goal"))

;;;; The mode

(defvar fopl-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-e") #'fopl-equal)
    (define-key map (kbd "C-c C-d") #'fopl-derive)
    (define-key map (kbd "C-c C-t") #'fopl-typing)
    (define-key map (kbd "C-c C-p") #'fopl-purity)
    (define-key map (kbd "C-c C-v") #'fopl-value)
    (define-key map (kbd "C-c C-l") #'fopl-goal)
    map))

;;;###autoload
(define-derived-mode fopl-mode prog-mode "FOPL"
  "Major mode for FOPL."
  (setq-local comment-start "-- "
              comment-start-skip "\\(?:--+\\|{-\\)\\s-*"
              indent-tabs-mode nil
              syntax-propertize-function fopl--propertize
              font-lock-defaults '(fopl-font-lock-keywords))
  ;; Before version 1.12, Eglot counts characters unless it is told to count as the protocol does.
  (unless (fboundp 'eglot-utf-16-linepos)
    (set (make-local-variable 'eglot-current-column-function) 'eglot-lsp-abiding-column)
    (set (make-local-variable 'eglot-move-to-column-function) 'eglot-move-to-lsp-abiding-column))
  (add-hook 'eglot-managed-mode-hook #'fopl--clear-verdicts nil t))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.fopl\\'" . fopl-mode))

(provide 'fopl-mode)
;;; fopl-mode.el ends here
