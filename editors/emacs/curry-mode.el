;;; curry-mode.el --- Curry with its language server  -*- lexical-binding: t -*-

;;; Commentary:

;; For Emacs 29 or later, which has Eglot.  Load this file, and say M-x eglot in a Curry buffer.

;;; Code:

(defconst curry-keywords
  '("case" "class" "data" "default" "deriving" "do" "else" "external" "fcase" "free" "if" "import" "in"
    "infix" "infixl" "infixr" "instance" "let" "module" "newtype" "of" "then" "type" "where")
  "The keywords of Curry.")

;;;###autoload
(define-derived-mode curry-mode prog-mode "Curry"
  "Major mode for Curry."
  (dolist (entry '((?\{ . "(}1nb") (?\} . "){4nb") (?- . ". 123") (?\n . ">") (?' . "_")))
    (modify-syntax-entry (car entry) (cdr entry)))
  (setq-local comment-start "-- "
              indent-tabs-mode nil
              ;; The quote in the character '"' starts no string.
              syntax-propertize-function (syntax-propertize-rules ("'\\\\?\\(\"\\)'" (1 ".")))
              font-lock-defaults `(((,(regexp-opt curry-keywords 'symbols) . font-lock-keyword-face)
                                    ("\\_<[[:upper:]][[:alnum:]_']*" . font-lock-type-face)))))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.l?curry\\'" . curry-mode))

(defvar eglot-server-programs)
(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(curry-mode "curry" "lsp")))

(provide 'curry-mode)
;;; curry-mode.el ends here
