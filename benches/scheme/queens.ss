(import (chezscheme))
(define (safe? board row col)
  (let check ([r 0])
    (or (= r row)
        (let ([c (board r)])
          (and (not (or (= c col) (= (+ c row) (+ col r)) (= (+ c r) (+ col row)))) (check (+ r 1)))))))
(define (main n)
  (let place ([board (lambda (r) 0)] [row 0] [col 0])
    (cond [(= row n) 1]
          [(= col n) 0]
          [else (+ (if (safe? board row col) (place (lambda (r) (if (= r row) col (board r))) (+ row 1) 0) 0)
                   (place board row (+ col 1)))])))
(display (main (string->number (cadr (command-line)))))
(newline)
