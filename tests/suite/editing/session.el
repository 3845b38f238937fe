;;; session.el --- What a user does in Emacs  -*- lexical-binding: t -*-

;;; Commentary:

;; It opens Main.curry, starts the server, and prints what it sees.

;;; Code:

(require 'eglot)

(defun session-ask (method)
  "The server's answer to METHOD at the point."
  (jsonrpc-request (eglot-current-server) method (eglot--TextDocumentPositionParams)))

(defun session-face (text)
  "The face of the first TEXT in the buffer."
  (goto-char (point-min))
  (search-forward text)
  (get-text-property (match-beginning 0) 'face))

(find-file "Main.curry")
(font-lock-ensure)
(princ (format "%s: %S\n" major-mode (mapcar #'session-face '("import" "note" "Int" "inner" "after" "main"))))
(let ((eglot-sync-connect 60))
  (call-interactively #'eglot))
(goto-char (point-min))
(search-forward "= dou")
(let ((hover (plist-get (plist-get (session-ask :textDocument/hover) :contents) :value)))
  (princ (format "hover: %s\n" (nth 1 (split-string hover "\n")))))
(eglot-rename "twice")
(eglot-format-buffer)
(save-buffer)

;;; session.el ends here
